#!/usr/bin/env bats
# What sar, iostat and vmstat print, read as it comes.

load common

BANNER='Linux 6.1.0 (web1) \t03/04/25 \t_x86_64_\t(4 CPU)\n'

# gives EXPECTED LINE...: tvseg-diff's output for these lines, with " / " between its rows.
gives() {
    printf '%b\n' "${@:2}" >in.txt
    tvseg-diff in.txt >out.tsv 2>notes.txt || { cat notes.txt && false; }
    same "$(awk '{ gsub(/\t/, " "); printf "%s%s", (NR > 1 ? " / " : ""), $0 }' out.tsv)" "$1"
}

@test "sar: headers again, restarts and averages are no rows" {
    local lines=('09:00:00     LINUX RESTART\t(4 CPU)\n' '10:00:00  CPU  %user' '10:00:01  all  1.00\n'
        '10:00:01  CPU  %user' '10:00:02  all  3.50' 'Average:  all  2.25')
    gives 'time CPU %user / 10:00:01 all NaN / 10:00:02 all 2.5' "$BANNER" "${lines[@]}"
    gives 'time CPU %user / 10:00:01 all NaN / 10:00:02 all 2.5' "${lines[@]:1}"
    same "$(dd if=in.txt bs=1 status=none | tvseg-diff -q)" "$(cat out.tsv)"
    gives 'time CPU %user / 10:00:01 all NaN' "$BANNER" "${lines[@]:1:2}"
}

@test "sar: a live stream's header may come long after its banner" {
    same "$({ printf '%b\n' "$BANNER" && sleep 0.2 && printf '%s\n' '10:00:00  tps' '10:00:01  1.00' '10:00:02  3.00'; } |
        tvseg-diff | values tps)" "NaN 2"
}

@test "pidstat: a command may hold blanks" {
    gives 'time %CPU Command / 10:00:01 NaN sleep 5 / 10:00:02 1 sh' "$BANNER" \
        '10:00:00  %CPU  Command' '10:00:01  1.00  sleep 5' '10:00:02  2.00  sh'
}

@test "sar: in other locales" {
    gives 'time tps / 11:59:59 PM NaN / 12:00:00 AM 2.5' "$BANNER" \
        '11:59:58 PM  tps' '11:59:59 PM  1.00' '12:00:00 AM  3.50' 'Average:  2.25'
    for average in 'Durchschn.:' 'Moyenne :' 'Среднее:' '平均值'; do
        for time in '10:00:0%s' '10.00.0%s' '10时00分0%s秒' '10시 00분 0%s초' '10:00:0%s  IST'; do
            gives 'time tps / 10:00:01 NaN / 10:00:02 2.5' "$BANNER" \
                "${time/\%s/0}  tps" "${time/\%s/1}  1,00" "${time/\%s/2}  3,50" "$average  2,25"
        done
    done
}

@test "sar: -h counts in powers of 1024" {
    gives 'time kbcached %used / 10:00:01 NaN NaN / 10:00:02 512 1 / 10:00:03 -1023.5 1' "$BANNER" \
        '10:00:00  kbcached  %used' '10:00:01  512.0M  1.0%' '10:00:02  1.0G  2.0%' '10:00:03  512.0k  3.0%'
}

@test "sar: a row for each CPU asks for --by" {
    printf '%b\n' "$BANNER" >in.txt
    for second in 1 2; do
        printf '10:00:0%s  %s  %s\n' $((second - 1)) CPU %user $second all 2.00 $second 0 1.00 $second 1 3.00
    done >>in.txt
    printf 'Average:  %s  %s\n' CPU %user all 2.00 >>in.txt
    tvseg-fit in.txt 2>&1 >/dev/null | grep '"CPU" (not numeric; if it tells series apart, give --by)'
    grep -v all in.txt | tvseg-fit 2>&1 >/dev/null | grep 'give --by'
    same "$(tvseg-fit --by CPU in.txt | values mean_%user)" "2 1 3"
}

@test "reports that take turns stand side by side, and others are an error" {
    gives 'time %user kbfree / 10:00:01 NaN NaN / 10:00:02 1 -10' "$BANNER" \
        '10:00:00  %user' '10:00:01  1.00\n' '10:00:00  kbfree' '10:00:01  50\n' \
        '10:00:01  %user' '10:00:02  2.00\n' '10:00:01  kbfree' '10:00:02  40\n'
    printf '%b\n' "$BANNER" '10:00:00  %user' '10:00:01  1.00' '10:00:02  2.00\n' '10:00:00  kbfree' '10:00:01  50' >in.txt
    refuses 1 'in.txt:7: a report with other columns starts here' tvseg-fit in.txt
}

@test "iostat: its time and its CPU go with each device" {
    printf '%b\n' "$BANNER" >in.txt
    for second in 1 2; do
        printf '%b\n' "03/04/2025 10:00:0$second AM" 'avg-cpu:  %user' "   $second.00\n" 'Device  tps' "sda  1$second.00" 'sdb  0.00\n\n'
    done >>in.txt
    tvseg-fit -n 1 --by Device in.txt >out.tsv
    same "$(values mean_%user out.tsv) $(values mean_tps out.tsv)" "1.5 1.5 11.5 0"
    same "$(values end_time out.tsv)" "03/04/2025 10:00:02 AM 03/04/2025 10:00:02 AM"
    gives '%user %idle / NaN NaN / 1 -1' "$BANNER" 'avg-cpu:  %user  %idle' '  1,00  99,00\n' 'avg-cpu:  %user  %idle' '  2,00  98,00'
}

@test "vmstat: with its own time, a script's, or none" {
    local groups='procs ---memory--- ---swap-- -----io----' names=' r  b  swpd'
    gives 'r b swpd / NaN NaN NaN / 1 0 5' "$groups" "$names" ' 1  0  0' "$groups" "$names" '# busy' ' 2  0  5'
    gives 'r b swpd time / NaN NaN NaN 2025-03-04 10:00:00 / 1 0 5 2025-03-04 10:00:01' \
        "$groups -----timestamp-----" "$names  CET" ' 1  0  0 2025-03-04 10:00:00' ' 2  0  5 2025-03-04 10:00:01'
    gives 'time r b swpd / 2025-03-04 10:00:00 NaN NaN NaN / 2025-03-04 10:00:01 1 0 5' \
        "2025-03-04 10:00:00 "{"$groups","$names",' 1  0  0'} '2025-03-04 10:00:01  2  0  5'
}

@test "a fault in a monitor's output has its line" {
    printf '%b\n' "$BANNER" '10:00:00  a  b' '10:00:01  1  2\n' '10:00:01  a  b' '10:00:02  1  2' '10:00:03  1' >in.txt
    refuses 1 'in.txt:8: ragged row' tvseg-fit in.txt
}
