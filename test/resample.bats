#!/usr/bin/env bats

load common

# rows LINE...: the lines, with spaces as tabs.
rows() {
    printf '%s\n' "$@" | tr ' ' '\t'
}

# gives 'OPTIONS' 'LINE|LINE...' 'LINE|LINE...': the input, and the output below its header.
gives() {
    tr '| ' '\n\t' <<<"$2" >in.tsv
    # shellcheck disable=SC2086 # several options
    same "$(tvseg-resample $1 in.tsv 2>warnings | tail -n +2 | tr '\t' ' ' | paste -sd '|')" "$3"
}

@test "each statistic is awk's, on uneven rows of series that take turns" {
    awk 'BEGIN {
        print "time\thost\ty"
        for (i = t = 0; i < 3000; i++)
            print 1700000000 + (t += i * i % 7 + (i % 500 == 9) * 400) "\th" i % 3 "\t" (i % 11 ? i * 37 % 101 : "NaN")
    }' >in.tsv
    awk 'NR > 1 && $3 != "NaN" { print int($1 / 60) * 60, $2, $3, NR }' in.tsv | sort -k 1,2 -k 3,3n | awk '
        function flush() {
            printf "%s %.7g %g %g %g %g %g %g %d\n", key, sum / n, (v[int((n + 1) / 2)] + v[int(n / 2) + 1]) / 2,
                sum, v[1], v[n], first, last, n
        }
        $1 " " $2 != key { if (n) flush(); key = $1 " " $2; n = sum = high = 0; low = 1e9 }
        { v[++n] = $3; sum += $3; if ($4 < low) { low = $4; first = $3 } if ($4 > high) { high = $4; last = $3 } }
        END { flush() }' >expected
    field=3
    for take in mean median sum min max first last count; do
        tvseg-resample --by host --every 1min --take $take -c y in.tsv >$take.tsv
        same "$(awk -v take=$take 'NR > 1 && $3 != (take == "count" ? 0 : "NaN") { print $1, $2, $3 }' $take.tsv | sort)" \
            "$(cut -d ' ' -f 1,2,$field expected | sort)"
        field=$((field + 1))
    done
    same "$(awk 'NR > 1 { if ($2 in t) print $1 - t[$2]; t[$2] = $1 }' mean.tsv | sort -u)" 60
}

@test "times keep their unit, and steps start at round times" {
    gives '--every 1s' 'time y|1700000000123456789 1|1700000001999000000 2' '1700000000000000000 1|1700000001000000000 2'
    gives '--every 100ms' 'time_s y|0.25 1|0.3 2|0.7 3' '0.2 1|0.3 2|0.4 NaN|0.5 NaN|0.6 NaN|0.7 3'
    gives '--every 2s' 'time_ms y|-2500 1|0 2|1999 4' '-4000 1|-2000 NaN|0 3'
    gives '--every 250ms' 'time y|2024-01-31T10:00:00.3 1|2024-01-31T10:00:00.5 2' \
        '2024-01-31T10:00:00.250 1|2024-01-31T10:00:00.500 2'
    gives '--every 1w' 'date y|13.01.2024 1|14.01.2024 3|15.01.2024 5' '2024-01-08 2|2024-01-15 5'
    gives '--every 1h' 'time y|23:30 1|00:10 2' '23:00:00 1|00:00:00 2'
}

@test "offsets are obeyed, and days are those of the stamps' clock" {
    gives '--every 1h' 'time y|2024-01-31T10:40:00+05:30 1|2024-01-31T05:20:00Z 3|2024-01-31T11:00:00+05:30 5' \
        '2024-01-31T10:00:00+05:30 2|2024-01-31T11:00:00+05:30 5'
    TZ=Asia/Tokyo gives '--every 1d' 'time y|2024-01-31T23:00:00-08:00 1|2024-02-01T01:00:00-08:00 2' \
        '2024-01-31T00:00:00-08:00 1|2024-02-01T00:00:00-08:00 2'
}

@test "summer time: with offsets a day has 25 hours, and no hour is lost or doubled" {
    autumn='time y|2024-10-27T00:00:00+02:00 1|2024-10-27T02:30:00+02:00 2|2024-10-27T02:30:00+01:00 3'
    gives '--every 1d --take count' "$autumn|2024-10-27T23:30:00+01:00 4|2024-10-28T00:00:00+01:00 5" \
        '2024-10-27T00:00:00+02:00 4|2024-10-28T00:00:00+01:00 1'
    gives '--every 1h' "$autumn" \
        '2024-10-27T00:00:00+02:00 1|2024-10-27T01:00:00+02:00 NaN|2024-10-27T02:00:00+02:00 2|2024-10-27T02:00:00+01:00 3'
    gives '--every 1h' 'time y|2024-03-31T01:30:00+01:00 1|2024-03-31T03:30:00+02:00 2' \
        '2024-03-31T01:00:00+01:00 1|2024-03-31T03:00:00+02:00 2'
    gives '--every 1h' 'time y|2024-03-31T01:30:00 1|2024-03-31T03:30:00 2' \
        '2024-03-31T01:00:00 1|2024-03-31T02:00:00 NaN|2024-03-31T03:00:00 2'
}

@test "repeated times all count; late rows and those without a time are left out, with a warning" {
    gives '-t time --every 1min --take sum' 'time y|09:00:30 1|09:00:30 2|09:00:10 4|09:01:00 8|09:00:59 16|NaN 32' \
        '09:00:00 7|09:01:00 8'
    grep -q 'in.tsv:6: time runs back' warnings
    grep -q '1 row was left out for want of a time' warnings
}

@test "a table that runs backwards, a wild stamp and a word for a time are errors" {
    rows 'time y' '09:04 1' '09:03 1' '09:02 1' '09:01 1' >back.tsv
    refuses 1 '3 of 4 rows are out of order' tvseg-resample -q --every 1min -o out.tsv back.tsv
    rows 'time y' '1700000000 1' '1700000001 1' '3700000000 1' >wild.tsv
    refuses 1 'wild.tsv:4: column "time": "3700000000" is over ten million' tvseg-resample --every 1s -o out.tsv wild.tsv
    refuses 1 'too large a time' tvseg-resample --every 1e-6us -o out.tsv wild.tsv
    rows 'time y' '09:01 1' '09:02 1' 'noon 1' >word.tsv
    refuses 1 'word.tsv:4: column "time": "noon" is not a time' tvseg-resample -t time --every 1s -o out.tsv word.tsv
    refuses 2 '--every' tvseg-resample word.tsv
    [ ! -e out.tsv ]
}

@test "a wrong guess at the order of day and month is not carried on with" {
    awk 'BEGIN { print "time,y"; for (i = 0; i < 90000; i++)
        printf "0%d/02/2024 %02d:%02d:%02d,1\n", 1 + int(i / 86400), i / 3600 % 24, i / 60 % 60, i % 60 }' >in.csv
    run -1 tvseg-resample --every 1h -o out.tsv in.csv
    [[ $output == *'taking the month'* && $output == *'in.csv:86402:'*'the day comes first'* ]]
}

@test "steps of rows, a rate, words, and several files" {
    gives '--every 2' 'time y|09:01 1|09:02 2|09:07 4' '09:01 1.5|09:07 4'
    gives '--every 1s --rate 2' 'y|1|2|4' '0 1.5|1 4'
    gives '--every 1s --rate 2' 'frame y|7 1|8 2|9 4' '7 1.5|9 4'
    gives '--every 2 --take last -c label' 'y label|1 a|2 b|4 c|5 NaN' 'b|c'
    rows 'time y' '09:01 1' '09:02 2' | tee a.tsv >b.tsv
    same "$(tvseg-resample --every 1h a.tsv b.tsv)" "$(rows 'time y series' '09:00:00 1.5 a' '09:00:00 1.5 b')"
}
