#!/usr/bin/env bats
# tvseg-watch.  The detector's statistics are tested in unit/watch.c.
# shellcheck disable=SC2154 # Bats sets stderr

load common

# series ROWS EXPRESSION: a time, a commit and y, which is an awk expression in the row t.
series() {
    awk -v seed=8 "$AWK_RANDOM"'BEGIN {
        print "time\tcommit\ty"
        for (t = 1; t <= '"$1"'; t++) printf "%d\tc%d\t%.3f\n", 1700000000 + 300 * t, t, '"$2"' }'
}

@test "each change has its row, time, size and alarm, and watching goes on" {
    series 900 '100 + normal() + 20 * (t > 300 && t <= 600)' | tvseg-watch -y y --keep commit >out
    same "$(head -n 1 out | xargs)" "series column row time kind before after shift percent p_value\
 row_low row_high alarm_row alarm_time commit"
    same "$(values row out) $(values commit out) $(values kind out)" "301 601 c301 c601 level level"
    same "$(values time out)" "1700090300 1700180300"
    near "$(values percent out)" "20 -16.7" 3
    near "$(values alarm_row out)" "304 604" 1
}

@test "a series with no change gives a header, and one with no time NaN" {
    same "$(series 500 'normal()' | tvseg-watch -y y | wc -l)" 1
    same "$(series 60 '5 + (t > 30)' | cut -f 3 | tvseg-watch | tail -n 1 | cut -f 3-8,13,14 | xargs)" \
        "31 NaN level 5 6 1 35 NaN"
}

@test "interleaved series and columns answer as each would alone" {
    tvseg-watch --by host "$SAMPLES/metrics.tsv" >together
    for host in db1 web2 cache; do
        same "$(grep -e host -e $host "$SAMPLES/metrics.tsv" | tvseg-watch --by host | tail -n +2)" \
            "$(grep ^$host together)"
    done
    paste <(series 200 'normal() + 9 * (t > 120)') <(series 200 '(t > 50)' | cut -f 3 | sed 1s/y/z/) >wide
    same "$(tvseg-watch -y y,z wide | cut -f 1-3 | xargs)" "series column row wide z 51 wide y 121"
    same "$(tvseg-watch --each-column --keep commit wide | cut -f 1-3,15 | xargs)" \
        "series column row commit z z 51 c51 y y 121 c121"
}

@test "an alarm reaches a pipe before the next row is written, as it would from a file" {
    series 200 '100 + normal() + 20 * (t > 100)' >rows
    tvseg-watch -y y <rows >expected
    mkfifo in out
    tvseg-watch -y y <in >out 3>&- &
    exec 5>in 6<out
    head -n 2 rows >&5
    sleep 0.2
    head -n "$(($(values alarm_row expected) + 1))" rows | tail -n +3 | dd bs=7 status=none >&5
    read -r -t 20 header <&6
    read -r -t 20 alarm <&6
    exec 5>&- 6<&-
    same "$header"$'\n'"$alarm" "$(cat expected)"
}

@test "bad values and lines draw warnings with their place, and watching goes on" {
    series 200 '100 + normal() + 20 * (t > 100)' |
        awk 'NR == 5 || NR == 50 { sub(/[^\t]*$/, "oops") } NR == 7 || NR == 60 { print "half\ta line" }
            NR == 70 { print "1\t\"open\t3" } NR == 150 { print "1\tshut\"" } { print }' >rows
    run -0 --separate-stderr tvseg-watch -y y rows
    same "$(values row <<<"$output")" 101
    same "$(grep -o 'rows:[0-9]*' <<<"$stderr" | xargs)" "rows:5 rows:7 rows:51 rows:61 rows:72 rows:153"
}

@test "input that is mostly bad fails, with few warnings" {
    { series 20 1 && yes 'a b' | head -n 5000; } >rows
    refuses 1 "too many" tvseg-watch -y y rows
    [ "$(wc -l <<<"$stderr")" -lt 30 ]
    refuses 1 "empty" tvseg-watch /dev/null
    refuses 1 "every value is missing" tvseg-watch -y y <(table y NaN NaN NaN)
}

@test "missing rows count, and widen the interval" {
    series 200 '(t > 100)' | awk -v OFS='\t' '$2 ~ /^c(9[6-9]|100|20)$/ { $3 = "NaN" } 1' |
        tvseg-watch -y y >out
    same "$(values row out) $(values row_low out) $(values row_high out)" "101 96 101"
}

@test "--min-shift leaves out small changes until they add up, and --direction the other way" {
    series 2000 '100 + normal() + 4 * (t > 400) + 4 * (t > 800) - 20 * (t > 1400)' >rows
    near "$(tvseg-watch -y y rows | values row)" "401 801 1401" 2
    tvseg-watch -y y --min-shift 5% rows >out
    near "$(values row out)" "801 1401" 2
    near "$(values before out)" "100 108" 0.3
    same "$(tvseg-watch -y y --min-shift 10 rows | values row)" 1401
    same "$(tvseg-watch -y y --direction down rows | values row)" 1401
}

@test "-m lsq leaves a change of spread alone" {
    series 1000 'normal() / (t > 500 ? 5 : 1)' >rows
    same "$(tvseg-watch -y y rows | values kind)" spread
    same "$(tvseg-watch -y y -m lsq rows | wc -l)" 1
}

@test "--false-alarms takes rows or a duration" {
    series 5000 'normal()' >rows
    tvseg-watch -y y --false-alarms 144 rows >out
    at_least "$(wc -l <out)" 4
    tvseg-watch -y y --false-alarms 12h rows | cmp - out
}

@test "--season finds a small step under a large cycle, by the clock when rows are absent" {
    series 4000 '50 + normal() + 5 * sin(t / 288 * 6.283185) + 2 * (t > 3000)' >rows
    near "$(tvseg-watch -y y --season 288 rows | values row)" 3001 3
    awk -v seed=3 "$AWK_RANDOM"'NR == 1 || uniform() > 0.2' rows | tvseg-watch -y y --season 1d >out
    near "$(values time out)" $((1700000000 + 300 * 3001)) 1500
}

@test "bad options are refused" {
    series 20 1 >rows
    refuses 2 "--min-shift" tvseg-watch --min-shift much rows
    refuses 2 "--keep" tvseg-watch --keep comit rows
    refuses 2 "splits" tvseg-watch --by commit -y commit rows
    refuses 2 "time column" tvseg-watch -t none --season 1d rows
}

@test "the jump in a database's load is reported within 6 rows" {
    needs_data
    tvseg-watch --min-shift 20% "$TVSEG_DATA/nab/rds_cpu_utilization_cc0c53.tsv" >out
    same "$(values row out)" 3081
    at_least 3086 "$(values alarm_row out)"
}
