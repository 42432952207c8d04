#!/usr/bin/env bats
# What all tools share: options, messages, exit codes and output files.

load common

long_series() {
    awk 'BEGIN { srand(1); print "y"; for (i = 0; i < 50000; i++) print rand() }' >long.tsv
}

@test "every tool has a version, help and completions that load" {
    for tool in $(basename -s .c "$ROOT"/cmd/*.c); do
        [[ $("$tool" --version) == "$tool "[0-9]*.*.* ]]
        [[ $("$tool" -h) == "usage: $tool "* ]]
        same "$(bash -c "$("$tool" --completion bash); _$tool $tool --vers; echo \$COMPREPLY")" --version
        if command -v zsh >/dev/null; then "$tool" --completion zsh | zsh -n; fi
    done
}

@test "bash completes an option's choices" {
    same "$(bash -c "$(tvseg-fit --completion bash); _tvseg-fit tvseg-fit po -m; echo \$COMPREPLY")" poisson
}

# typed LINE SHELL...: what tvseg-fit is given when LINE, a tab and a return are typed at a terminal.
typed() {
    printf '%s\n' 'tvseg-fit() { echo "$@" >arguments; }' "$1"$'\t' exit |
        TERM=xterm HISTFILE=/dev/null timeout 20 script -qc "${*:2}" /dev/null >screen
    cat arguments
}

@test "a choice completes after an equals sign" {
    command -v script >/dev/null || skip "script is absent"
    tvseg-fit --completion bash >bashrc
    same "$(typed 'tvseg-fit --model=poi' bash --rcfile bashrc)" --model=poisson
    command -v zsh >/dev/null || return 0
    tvseg-fit --completion zsh >_tvseg-fit
    echo "fpath+=('$PWD'); autoload compinit; compinit -u -D" >.zshrc
    same "$(typed 'tvseg-fit --model=rob' ZDOTDIR=. zsh -d)" --model=robust
}

@test "options may be attached, joined, or after the operands" {
    expected=$(tvseg-fit -q -n 3 "$SAMPLES/nile.tsv")
    same "$(tvseg-fit "$SAMPLES/nile.tsv" -qn3)" "$expected"
    same "$(tvseg-fit --segments=3 -- "$SAMPLES/nile.tsv")" "$expected"
}

@test "a mistyped option, choice or column gets a suggestion" {
    refuses 2 "did you mean --lambda?" tvseg-fit --lamda 3 "$SAMPLES/nile.tsv"
    refuses 2 "did you mean --evidence?" tvseg-fit --evid "$SAMPLES/nile.tsv"
    refuses 2 "did you mean poisson?" tvseg-fit -m poison "$SAMPLES/nile.tsv"
    refuses 2 '"flow"' tvseg-fit -y flwo "$SAMPLES/nile.tsv"
}

@test "a bad value is bad usage" {
    refuses 2 '-n: "2.5" is not a whole number' tvseg-fit -n 2.5
    refuses 2 "-n: 0 is too small" tvseg-fit -n 0
    refuses 2 "--digits: 18 is too large" tvseg-fit --digits 18
    refuses 2 '--penalty: "nan" is not a number' tvseg-fit --penalty nan
    refuses 2 "-y: needs a value" tvseg-fit -y
    refuses 2 "--rows: takes no value" tvseg-fit --rows=1
}

@test "bad input leaves the old output file, and nothing else" {
    mkdir out
    echo old >out/result
    printf 'a\tb\n1\t2\n3\t2.7x\n5\t6\n' >word.tsv
    printf 'a\tb\n1\t2\n3\t4\t5\n5\t6\n' >ragged.tsv
    : >empty.tsv
    for tool in tvseg-fit tvseg-diff; do
        refuses 1 "$tool: word.tsv:3: column \"b\": \"2.7x\" is not a number" $tool -o out/result word.tsv
        refuses 1 "ragged.tsv:3: " $tool -o out/result ragged.tsv
        refuses 1 "empty.tsv" $tool -o out/result empty.tsv
        refuses 1 "absent.tsv" $tool -o out/result absent.tsv
    done
    same "$(ls -A out) $(cat out/result)" "result old"
}

@test "a full disk is an error" {
    refuses 1 "/dev/full: cannot write: No space left" tvseg-fit -o /dev/full "$SAMPLES/nile.tsv"
    refuses 1 "stdout: cannot write: No space left" sh -c "tvseg-fit '$SAMPLES/nile.tsv' >/dev/full"
    refuses 1 "/dev/full: cannot write" tvseg-fit -o result --report /dev/full "$SAMPLES/nile.tsv"
    [ ! -e result ]
}

@test "a write that fails half way leaves the old file" {
    long_series
    echo old >result
    refuses 1 "result: cannot write: File too large" sh -c 'ulimit -f 200; tvseg-diff -o result long.tsv'
    same "$(cat result)" old
}

@test "a killed run leaves the old file" {
    long_series
    echo old >result
    mkfifo pipe
    tvseg-diff -o result pipe &
    exec 8>pipe
    cat long.tsv >&8
    kill -KILL $!
    wait $! || true
    exec 8>&-
    same "$(cat result)" old
}

@test "-o keeps a link and a mode, and may name the input" {
    cp "$SAMPLES/nile.tsv" target
    chmod 600 target
    ln -s target link
    tvseg-fit -o link link
    [ -L link ]
    same "$(stat -c %a target) $(values end target)" "600 28 100"
}

@test "-o follows links to a file that is not there yet" {
    mkdir far
    ln -s far/middle link
    ln -s new far/middle
    tvseg-fit -o link "$SAMPLES/nile.tsv"
    same "$(readlink link far/middle | xargs) $(values end far/new)" "far/middle new 28 100"
    ln -s no/such broken
    ln -s loop loop
    refuses 1 "broken: cannot write: No such file" tvseg-fit -o broken "$SAMPLES/nile.tsv"
    refuses 1 "loop: cannot write: " tvseg-fit -o loop "$SAMPLES/nile.tsv"
}

@test "-o keeps the owner and the group" {
    echo old >result
    chown 1234:5678 result || skip "this user can't give files away"
    tvseg-fit -o result "$SAMPLES/nile.tsv"
    same "$(stat -c %u:%g result) $(values end result)" "1234:5678 28 100"
}

@test "-o keeps an access list" {
    echo old >result
    setfacl -m u:1234:r result || skip "there are no access lists here"
    before=$(getfacl result)
    tvseg-fit -o result "$SAMPLES/nile.tsv"
    same "$(getfacl result)" "$before"
}

@test "-o puts the file on the disk before it takes the name" {
    [ -z "${TVSEG_SANITIZER:-}" ] && strace -o calls true || skip "strace can't run"
    strace -o calls -e trace=fsync,/^rename tvseg-fit -o result "$SAMPLES/nile.tsv"
    same "$(grep -oE '^(fsync|rename)' calls | xargs)" "fsync rename"
}

@test "-o writes through a descriptor, and leaves its file in place" {
    {
        echo first >&7
        tvseg-fit -o /dev/fd/7 "$SAMPLES/nile.tsv"
        echo last >&7
    } 7>log
    same "$(cut -f 1 log | xargs)" "first series nile nile last"
    tvseg-fit -o >(cut -f 4 >piped) "$SAMPLES/nile.tsv"
    wait $!
    same "$(xargs <piped)" "end 28 100"
    refuses 1 "/dev/fd/3: cannot write" sh -c "tvseg-fit -o result --report /dev/fd/3 '$SAMPLES/nile.tsv' 3>&-"
}

@test "a closed standard stream is not taken over by a file" {
    printf 'series\ty\ngood\t1\nbad\tNaN\n' >two.tsv
    tvseg-fit -o result two.tsv 2>&- || true
    tvseg-fit two.tsv 2>&- >direct || true
    same "$(cut -f 1 result direct | xargs)" "series good series good"
    tvseg-fit -o /dev/null "$SAMPLES/nile.tsv" <&- >&- 2>&-
    refuses 1 "stdout: cannot write" sh -c "tvseg-fit --report report '$SAMPLES/nile.tsv' >&-"
    refuses 1 "stdin: Bad file" sh -c 'tvseg-fit -o result <&-'
}

@test "-o /dev/stdout appends where stdout does" {
    echo first >log
    tvseg-fit -o /dev/stdout "$SAMPLES/nile.tsv" >>log
    same "$(head -n 1 log) $(wc -l <log)" "first 4"
}

@test "an output that can't be made is refused" {
    refuses 1 "no/such: cannot write" tvseg-fit -o no/such "$SAMPLES/nile.tsv"
    refuses 1 "new/: cannot write" tvseg-fit -o new/ "$SAMPLES/nile.tsv"
}

@test "one file can't take two outputs, by whatever names" {
    ln -s . here
    ln -s z link
    for name in z ./z "$PWD/z" here/z link; do
        refuses 2 "named for two outputs" tvseg-fit -o z --report "$name" "$SAMPLES/nile.tsv"
    done
    refuses 2 "named for two outputs" sh -c "tvseg-fit -o z --report /dev/fd/7 '$SAMPLES/nile.tsv' 7>z"
}

@test "a closed pipe ends a tool quietly" {
    long_series
    (trap '' PIPE && tvseg-diff long.tsv 2>errors | head -n 1 >first)
    same "$(cat first errors)" y
}

@test "control characters don't reach the terminal" {
    refuses 2 'unknown option --\x1B[2J' tvseg-fit $'--\e[2J'
}

@test "running out of memory is a message" {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "sanitizers need the address space"
    refuses 1 "tvseg-fit: out of memory" sh -c 'ulimit -v 60000; yes 1.5 | tvseg-fit -j 1 -o result'
    [ ! -e result ]
}
