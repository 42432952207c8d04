#!/usr/bin/env bats
# The reader that all tools share.  tvseg-diff shows what it read: the names, the rows, and which
# columns are measured.

load common

# reads TEXT EXPECTED [OPTION...]: TEXT is for printf; in EXPECTED a blank ends a cell and " / " a row.
reads() {
    printf '%b' "$1" >in.txt
    tvseg-diff "${@:3}" in.txt >out.tsv 2>notes.txt || { cat notes.txt && false; }
    same "$(awk '{ gsub(/\t/, " "); printf "%s%s", (NR > 1 ? " / " : ""), $0 }' out.tsv)" "$2"
}

# rejects TEXT MESSAGE [OPTION...]
rejects() {
    printf '%b' "$1" >in.txt
    refuses 1 "$2" tvseg-diff "${@:3}" in.txt
}

noted() {
    grep -qF -- "$1" notes.txt || same "$(cat notes.txt)" "... $1 ..."
}

CLEAN='a b / NaN NaN / 1.5 -10'
ONE='a / NaN / 1.5'

@test "tabs, commas, semicolons, pipes and runs of blanks" {
    reads 'a\tb\n1\t20\n2.5\t10\n' "$CLEAN"
    same "$(cat notes.txt)" ""
    reads 'a,b\n1,20\n2.5,10\n' "$CLEAN"
    reads 'a, b\n1, 20\n2.5 , 10 \n' "$CLEAN"
    reads 'a;b\n1;20\n2,5;10\n' "$CLEAN"
    reads 'a|b\n1|20\n2.5|10\n' "$CLEAN"
    reads '  a    b\n  1   20\n2.5 \t 10  \n' "$CLEAN"
    reads 'a b\n1,0 20\n2,5 10\n' "$CLEAN"
    reads 'a\t\tb\n1\t\t\t20\n2.5\t10\n' "$CLEAN"
    reads 'sep=;\na;b\n1;20\n2,5;10\n' "$CLEAN"
    reads 'a:b\n1:20\n2.5:10\n' "$CLEAN" --delimiter :
}

@test "a delimiter inside a cell is not the table's" {
    reads 'a,tag\n1,x;y\n2,x;z\n' 'a tag / NaN x;y / 1 x;z'
    reads 'a\ttag\n1\tx,y\n2\tx,z\n' 'a tag / NaN x,y / 1 x,z'
    reads 'flow, m3/s\n1\n2\n4\n' 'flow, m3/s / NaN / 1 / 2'
    reads 'my flow\n1\n2\n' 'my flow / NaN / 1'
}

@test "line ends and encodings" {
    reads 'a,b\r\n1,20\r\n2.5,10\r\n' "$CLEAN"
    reads 'a,b\r1,20\r2.5,10' "$CLEAN"
    reads '\xef\xbb\xbf"a",b\n1,20\r\n2.5,10\n' "$CLEAN"
    reads '\xef\xbb\xbf1\n3\n' 'V1 / NaN / 2'
    reads 'd\xe9bit,\x80\n1,2\n' 'débit € / NaN NaN'
    reads 'a\r\r\n1\r\r\n2\r\r\n4\r\r\n' 'a / NaN / 1 / 2'
    for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32; do
        same "$(printf 'débit\r\n1\r\n3\r\n' | iconv -f UTF-8 -t $encoding | tvseg-diff | xargs)" "débit NaN 2"
    done
}

@test "quotes" {
    reads '"a","b"\n"1","20"\n"2.5","10"\n' "$CLEAN"
    reads 'a,t\n1,"x, ""y"""\n2,"p\nq\tr"\n' 'a t / NaN "x, ""y""" / 1 p\nq\tr'
    reads 'a\tt\n1\t5" pipe\n2\t"Big" Bob\n' 'a t / NaN "5"" pipe" / 1 """Big"" Bob"'
    rejects 'a,t\n1,"x\ny"\nz,w\n2,v\n' 'in.txt:4: column "a": "z" is not a number'
    rejects 'a,t\n1,x\n2,"y\n3,z\n' 'in.txt:3: a quote opens a cell, and none closes it'
    rejects 'a,t\n1,"x\n2,"y"\n3,z\n' 'in.txt:2: a quote'
}

@test "control characters don't reach the output or a message" {
    reads 'a,t\n1,\x1b[31mred\n' 'a t / NaN \x1B[31mred' 
    rejects 'a\n1\n2\x1b[2J\n3\n' '"2\x1'
}

@test "titles, comments, units and fences" {
    reads 'My report\n\na,b\n1,20\n2.5,10\n' "$CLEAN"
    noted 'took line 3 for the header'
    reads 'Report,\n,\na,b\n1,20\n2.5,10\n' "$CLEAN"
    reads 'Site,Berlin\nRate,100\na,b\n1,20\n2.5,10\n' "$CLEAN"
    reads 'lat,lon,z\n52.5,13.4,38\n\na,b\n1,20\n2.5,10\n' "$CLEAN"
    reads '# by: x, y\n# z\na,b\n1,20\n#9,9\n# note\n2.5,10\n' "$CLEAN"
    reads 'a,b\nm/s,hPa\n1,20\n2.5,10\n' "$CLEAN"
    reads 'a,b\n[x],(y)\n1,20\n2.5,10\n' "$CLEAN"
    reads 'a,b\n-,-\n1,20\n2.5,10\n' "$CLEAN"
    reads 'date,a\n,furlongs\n2024-01-01,1\n' 'date a / 2024-01-01 NaN'
    reads '% from MATLAB\n1 20\n2.5 10\n' 'V1 V2 / NaN NaN / 1.5 -10'
    reads 'Group,\na,b\n1,20\n2.5,10\n' "$CLEAN"
    reads '\x60\x60\x60csv\na,b\n1,20\n2.5,10\n\x60\x60\x60\n' "$CLEAN"
    reads '  a  | b\n-----+----\n   1 | 20\n 2.5 | 10\n(2 rows)\n\n' "$CLEAN"
    reads '| a | b |\n|---|---|\n| 1 | 20 |\n| 2.5 | 10 |\n' 'row a b / NaN NaN NaN / NaN 1.5 -10'
    reads 'junk\n7,7\na,b\n1,20\n2.5,10\n' "$CLEAN" --skip 2
    reads 'My report\n\nms\n1\n2.5\n' 'ms / NaN / 1.5'
    reads 'My report\nflow\n1\n2.5\n' 'flow / NaN / 1.5'
    reads 'a\nkg\n1\n2.5\n' "$ONE"
}

@test "names in a comment, as NumPy writes them" {
    reads '# a b\n1 20\n2.5 10\n' "$CLEAN"
    reads '#a,b\n1,20\n2.5,10\n' "$CLEAN"
    reads '# a\n1\n2.5\n' "$ONE"
    reads '# two words\n1\n2.5\n' 'V1 / NaN / 1.5'
}

@test "no header" {
    reads '1\t20\n2.5\t10\n' 'V1 V2 / NaN NaN / 1.5 -10'
    reads '5\n' 'V1 / NaN'
    reads 'NaN\n1\n3\n' 'V1 / NaN / NaN / 2'
    reads 'NA\n1\n3\n' 'V1 / NaN / NaN / 2'
    reads '2024-01-01,1,on\n2024-01-02,3,off\n' 'V1 V2 V3 / 2024-01-01 NaN on / 2024-01-02 2 off'
    reads '0 1\n0.1 0.5\n' 'V1 V2 / NaN NaN / 0.1 -0.5'
    reads '1,2\n3,5\n' '1 2 / NaN NaN' --header
    same "$(printf '%s\n' A C A G A | tvseg-ar-embed -c 1 | values V1_lag1)" "NaN A C A G"
    same "$(printf '%s\n' x y z | tvseg-ar-embed --no-header -c 1 | values V1)" "x y z"
}

@test "years without a header, and epoch numbers by any name, are time" {
    same "$(tail -n +2 "$SAMPLES/nile.tsv" | tvseg-diff -q | sed -n 3p | xargs)" "1872 40"
    awk 'BEGIN { print "at,x"; for (i = 0; i < 30; i++) print 1700000000 + i * i "," i }' >epoch.csv
    same "$(tvseg-diff epoch.csv 2>notes.txt | sed -n 3p | xargs)" "1700000001 1"
    noted '"at" (taken for time'
}

@test "a header with numbers in it" {
    reads '0,1,2\n0.5,1.5,2.5\n1.5,1.5,1.5\n' 'V1 V2 V3 / NaN NaN NaN / 1 0 -1'
    noted --no-header
    reads ',0\n0,5\n1,7\n' 'row V2 / 0 NaN / 1 2'
    reads 'time,400,500\n0,1,2\n1,2,4\n' 'time 400 500 / 0 NaN NaN / 1 1 2'
    reads 'x,1,2\n0,1.5,2.5\n1,2.5,4.5\n' 'x 1 2 / NaN NaN NaN / 1 1 2'
    reads '0,1,label\n5,6,on\n7,9,on\n' '0 1 label / NaN NaN on / 2 3 on'
    rejects 'oops,1.5\n1,2\n3,4\n' 'in.txt:1: this is a header with numbers in it, or a row'
    rejects 'oops,1.5\n1,2\n3,4\n' '"oops" is not a number' --no-header
}

@test "the row labels of pandas and R" {
    reads ',a\n0,1\n1,2.5\n' 'row a / 0 NaN / 1 1.5'
    reads '"","a"\n"1",1\n"2",2.5\n' 'row a / 1 NaN / 2 1.5'
    reads '"a" "b"\n"1" 1 20\n"2" 2.5 10\n' 'row a b / 1 NaN NaN / 2 1.5 -10'
    reads '"a"\n"1" 1\n"2" 2.5\n' 'row a / 1 NaN / 2 1.5'
    reads 'a\tb\n1\t1\t20\n2\t2.5\t10\n' 'row a b / 1 NaN NaN / 2 1.5 -10'
    same "$(tvseg-diff in.txt | tvseg-diff | values row)" "1 2"
}

@test "trailing separators, blank rows and totals" {
    reads 'a,b,\n1,20,\n2.5,10,\n' "$CLEAN"
    reads 'a,b\n1,20,\n2.5,10,,\n' "$CLEAN"
    reads 'a,b\n\n1,20\n  \n2.5,10\n,\n,\n\n' "$CLEAN"
    reads 'a,b\n1,20\n2.5,10\nTotal,30\n' "$CLEAN"
    noted 'left out the footer "Total"'
    reads 'a,b\n1,20\nTotal,20\n2.5,10\n,\nSource: a survey,\nAll rights reserved\n' "$CLEAN"
    reads 'a,b\n1,20\n2.5,10\n\x1a' "$CLEAN"
    reads 'name,a\nTotal,1\n' 'name a / Total NaN'
    reads 'series,a\nx,1\ntotal,2\n' 'series a / x NaN / total NaN'
    reads 't,a\n1,1\n,\n2,3\n' 't a / 1 NaN / 2 2'
}

@test "a missing value keeps its row" {
    reads 'a\n1\n\n2\n4\n\n\n' 'a / NaN / NaN / NaN / 2'
    reads 'a\n-\n1\n2\n-\n' 'a / NaN / NaN / 1 / NaN'
    reads 'a\n\n1\n2\n""\n' 'a / NaN / NaN / 1 / NaN'
    reads 'a,b\n1,1\n,\n2,2\n' 'a b / NaN NaN / NaN NaN / NaN NaN'
    for word in NA nan NULL n/a '#N/A' None - . '?' '<NA>'; do
        reads "a\n0\n1\n$word\n2\n" 'a / NaN / 1 / NaN / NaN'
    done
    reads 'a\n1\n-999.0\nerr\n2\n3\n' 'a / NaN / NaN / NaN / NaN / 1' --na -999,err
    reads 'a,b\n1,NA\n2,\n4,5\n' 'a b / NaN NaN / 1 NaN / 2 5' -c a
}

@test "decimal commas and thousands" {
    reads 'a\n1,0\n2,5\n' "$ONE"
    reads '1\n2,5\n' 'V1 / NaN / 1.5'
    noted '--delimiter comma'
    reads '3,5\n2,5\n1,5\n' 'V1 V2 / NaN NaN / -1 0 / -1 0'
    noted '--decimal comma'
    reads '1,0\n2,5\n' 'V1 / NaN / 1.5' --decimal comma
    reads 'a,b\n"1,0",20\n"2,5",10\n' "$CLEAN"
    reads 'a,b\n"1,000","1,234,567.5"\n"2,000",0\n' 'a b / NaN NaN / 1000 -1234567.5'
    reads "a;b\n1.234,5;1'000\n0;2 000\n" 'a b / NaN NaN / -1234.5 1000'
    reads 'a;b\n1,000;1\n2,500;2\n' 'a b / NaN NaN / 1.5 1'
    reads 'a\tb\n1.000\t1\n2.500\t2\n' 'a b / NaN NaN / 1.5 1'
    rejects 'a\tb\n1,000\t1\n2,500\t2\n' 'in.txt:2: column "a": "1,000" is ambiguous: use --decimal'
    reads 'a\tb\n1,000\t1\n2,500\t2\n' 'a b / NaN NaN / 1500 1' --decimal point
    rejects 'a\tb\n1.5\t1\n2.5\t1\n3,5\t1\n' 'in.txt:4: column "a": "3,5" is not a number with'
}

@test "a point is a decimal mark unless the file proves otherwise" {
    reads 'a\n122.125\n122\n122.375\n123\n121.875\n122\n' 'a / NaN / -0.125 / 0.375 / 0.625 / -1.125 / 0.125'
    same "$(cat notes.txt)" ""
    reads 'a\n1.120\n963\n' 'a / NaN / 961.88'
    noted 'took "1.120" for a decimal; if it is not, use --decimal comma'
    reads 'a\n1.120\n963\n' 'a / NaN / -157' --decimal comma
    reads 'a\n1.120\n963\n1.000.963\n' 'a / NaN / -157 / 1000000'
    reads 'a;b\n1.120;0,5\n963;1\n' 'a b / NaN NaN / -157 0.5'
    noted 'took "1.120" for thousands'
    reads 'a;b;c\n1.125;0,5;0.5\n2.125;1,5;1\n' 'a b c / NaN NaN NaN / 1 1 0.5'
    reads 'a\tb\n1.125\t1,2\n2.125\tx\n3.125\ty\n' 'a b / NaN 1,2 / 1 x / 1 y'
    reads 'a,b\n1.125,192.168.100.200\n2.125,192.168.100.201\n' 'a b / NaN 192.168.100.200 / 1 192.168.100.201'
    rejects "a\n$(seq -f %g.125 300)\n1.000.000\n" 'in.txt:302: column "a": "1.000.000" is not a number with'
}

@test "a comma is not taken for thousands against the numbers beside it" {
    local cells=('122,125' 122 '122,375' 123 '121,875' 122)
    for delimiter in ';' '\t' ','; do
        reads "a${delimiter}b\n$(printf "\"%s\"${delimiter}0\n" "${cells[@]}")" \
            'a b / NaN 0 / -0.125 0 / 0.375 0 / 0.625 0 / -1.125 0 / 0.125 0' -c a
    done
    noted 'took "122,125" for a decimal; if it is not, use --decimal point'
    reads 'a\n1,120\n963\n1,210\n813\n1,230\n995\n' 'a / NaN / -157 / 247 / -397 / 417 / -235'
    noted 'took "1,120" for thousands'
    reads 'a,b\n"1,125",0\n"2,125",0\n' 'a b / NaN NaN / 1000 0'
    noted 'took "1,125" for thousands; if it is not, use --decimal comma'
}

@test "our own tables are not guessed at, though they pass a decimal comma on" {
    printf 't;a\n0,5;1,125\n1,5;2,25\n2,5;4,375\n' >in.csv
    same "$(tvseg-diff in.csv | tvseg-diff 2>&1 | values a)" "NaN NaN 1"
    printf 't;a\n0,5;1,125\n1,5;1,125\n2,5;4,375\n3,5;4,375\n' >in.csv
    same "$(tvseg-fit -m lsq -n 2 in.csv | tvseg-cluster -q -k 2 | values mean_a)" "1.125 4.375"
}

@test "a flow near 127 is not read as thousands" {
    needs_data
    near "$(head -n 400 "$TVSEG_DATA/skab/other_8.tsv" | tvseg-fit -n 1 -y Volume_Flow_RateRMS |
        values mean_Volume_Flow_RateRMS)" 127 1
}

@test "a decimal comma that first shows far down" {
    { echo 'a;b' && seq -f '%g;0' 1000 && echo '1000,5;0'; } >late.csv
    same "$(tvseg-diff late.csv | tail -n 1 | xargs)" "0.5 0"
}

@test "signs, units and currencies" {
    reads 'a\n0\n−1.5\n(2.5)\n3.5-\n+.5e1\n１２\n' 'a / NaN / -1.5 / -1 / -1 / 8.5 / 7'
    reads 'a\n1.0D+00\n2.5D-00\n' "$ONE"
    reads 'a\n1 kg\n2 kg\n4 kg\n' 'a / NaN / 1 / 2'
    reads 'a,b\n1%,\x241\n2%,"\x241,001"\n4%,-\x242\n' 'a b / NaN NaN / 1 1000 / 2 -1003'
    reads 'a;b\n1;1.234,5\n2;−2\n' 'a b / NaN 1234.5 / 1 -2' -c a
}

@test "a stray word is an error with its line, wherever it stands" {
    rejects 'a\n1\n2.7x\n3\n' 'in.txt:3: column "a": "2.7x" is not a number'
    rejects 'a\noops\n1\n2\n' 'in.txt:2: column "a": "oops" is not a number'
    rejects 'a,b\n1,oops\n2,3\n' 'in.txt:2: column "b": "oops"'
    rejects 'host,b\nx,oops\ny,3\n' 'in.txt:2: column "b": "oops"'
    rejects 'a,b\n1,2\n#DIV/0!,3\n' 'in.txt:3: column "a": "#DIV/0!"'
    rejects 'a\n1\n0x10\n2\n' '"0x10" is not a number'
    rejects "a\n$(seq 70000)\nend\n" 'in.txt:70002: column "a": "end"'
}

@test "infinity is an error" {
    rejects 'a\n1\n-Inf\n' 'in.txt:3: column "a": "-Inf" is infinite'
    rejects 'a\n1\n1e999\n' '"1e999" is infinite'
    reads 'a\n1\ninf\n' 'a / NaN / NaN' --na inf
}

@test "a ragged row is an error with its line" {
    rejects 'a\tb\n1\t2\n3\n4\t5\n' 'in.txt:3: ragged row: 1 field, but the header has 2 columns'
    rejects 'a\tb\n1\t2\n3\n4\n5\n' 'in.txt:3: ragged'
    rejects 'a,b\n1,2\n3,4,5\n6,7,8\n9,1,2\n' 'in.txt:3: ragged'
    rejects 'a,b\n1\n2\n3\n' 'in.txt:2: ragged'
    rejects 'a,b,c\n1,2\n3,4\n' 'in.txt:2: ragged'
    rejects 'a,b\n7,2,3\n4,5,6\n' 'in.txt:2: ragged'
    rejects '1,2\n3,4,5\n6,7,8\n' 'in.txt:1: ragged'
    rejects 'a\n1\n2\t3\n4\n' 'in.txt:3: ragged'
    rejects 'a,b\n1,2\n3,4\n5' 'in.txt:4: ragged'
}

@test "what is not a table is named" {
    rejects '' 'no rows: the input is empty'
    rejects 'a,b\n\n' 'no rows below the header'
    rejects '\0\1\2\3\4\5' 'binary'
    rejects 'PK\03\04' 'zip archive or a spreadsheet'
    rejects '{"a": 1}\n' JSON
    rejects 'a,b\nx,y\n' 'no numeric column'
    gzip -c "$SAMPLES/nile.tsv" >nile.gz
    refuses 1 'nile.gz: this is compressed with gzip' tvseg-diff nile.gz
    refuses 1 'Is a directory' tvseg-diff .
    refuses 1 'absent.tsv: No such file' tvseg-diff absent.tsv
}

@test "limits" {
    head -c 20000000 /dev/zero | tr '\0' 1 >line.txt
    refuses 1 'line.txt:1: the line is beyond the limit of 16 MiB' tvseg-diff line.txt
    seq 1000 | cat - line.txt >late.txt
    refuses 1 'late.txt:1001: the line is beyond the limit' tvseg-diff late.txt
    seq -s , 100001 >wide.csv
    refuses 1 '100001 columns are beyond the limit of 100000' tvseg-diff wide.csv
}

@test "a column that is empty at first, or throughout" {
    { echo 'a,b,c' && seq -f '%g,,' 2000 && printf '0,1,x\n0,3,y\n'; } >late.csv
    same "$(tvseg-diff -q late.csv | tail -n 1 | xargs)" "0 2 y"
    reads 'a,b\n1,\n2,\n' 'a b / NaN  / 1 '
    noted '"b" (empty)'
    printf 'a,b\n1,late\n' >next.csv
    same "$(tvseg-diff -q in.txt next.csv | values b)" "  late"
}

@test "names that are absent or repeated" {
    reads 'a,,a\n1,2,3\n' 'a V2 a_3 / NaN NaN NaN'
    noted 'column 3 is called "a_3"'
}

@test "columns with a role are not measured" {
    reads 'Label,row,segment,state,b_lag1,a\n1,2,3,4,5,6\n' 'Label row segment state b_lag1 a / 1 2 3 4 5 NaN'
    same "$(cat notes.txt)" ""
    reads 'host,a\nx,1\n' 'host a / x NaN'
    noted 'left out "host" (not numeric)'
}

@test "the time column" {
    reads 'Year,a\n2000,1\n2001,3\n' 'Year a / 2000 NaN / 2001 2'
    reads 'Time (s),a\n0.0,1\n0.50,3\n' 'Time (s) a / 0.0 NaN / 0.50 2'
    reads 'year,month,a\n2000,12,1\n2001,1,3\n' 'year month a / 2000 12 NaN / 2001 1 2'
    reads 'year,a\n2000,1\n2001,3\n' 'year a / NaN NaN / 1 2' -t none
    reads 'n,a\n5,1\n6,3\n' 'n a / 5 NaN / 6 2' -t n
    reads 'when,a\n31 Jan 2024,1\n"Feb 1, 2024",3\n' 'when a / 31 Jan 2024 NaN / Feb 1, 2024 2'
    same "$(cat notes.txt)" ""
}

@test "a data logger's file" {
    reads '"TOA5","CR1000",""\n"TIMESTAMP","RECORD","AirT"\n"TS","RN","Deg C"\n"","","Avg"
"2024-01-01 00:00",0,1.5\n"2024-01-01 00:10",1,2\n"2024-01-01 00:20",2,"NAN"\n' \
        'TIMESTAMP RECORD AirT / 2024-01-01 00:00 0 NaN / 2024-01-01 00:10 1 0.5 / 2024-01-01 00:20 2 NaN'
}

@test "a measurement that is named like time" {
    reads 'time\n1\n3\n' 'time / NaN / 2'
    reads 'commit,time\nx,5\ny,3\nz,4\n' 'commit time / x NaN / y -2 / z 1'
    reads 'date,time\n2024-01-01,5\n2024-01-02,6\n' 'date time / 2024-01-01 NaN / 2024-01-02 1'
    reads 'T,p\n20,1\n22,1\n21,1\n' 'T p / NaN NaN / 2 0 / -1 0'
}

@test "columns by name, number and range" {
    local text='a,b,c,"d,e"\n1,2,3,4\n'
    reads "$text" 'a b c d,e / NaN 2 NaN 4' -c C,1
    reads "$text" 'a b c d,e / 1 NaN NaN 4' -c 2-3
    reads "$text" 'a b c d,e / 1 2 NaN NaN' -c 3-
    reads "$text" 'a b c d,e / NaN 2 3 NaN' -c a,d,e
    refuses 2 'no column "flwo"; did you mean "flow"?' tvseg-diff -c flwo "$SAMPLES/nile.tsv"
    refuses 2 'no column "zzz"; it has "year", "flow"' tvseg-diff -c zzz "$SAMPLES/nile.tsv"
    refuses 2 'its columns are 1 to 4' tvseg-diff -c 2-5 in.txt
    refuses 2 'runs backwards' tvseg-diff -c 3-2 in.txt
    refuses 2 'is empty' tvseg-diff -c a, in.txt
    refuses 2 '-t takes one column' tvseg-diff -t a,b in.txt
}

@test "bad dialect options" {
    refuses 2 --delimiter tvseg-diff --delimiter ab "$SAMPLES/nile.tsv"
    refuses 2 --decimal tvseg-diff --decimal x "$SAMPLES/nile.tsv"
    refuses 2 'each other' tvseg-diff --header --no-header "$SAMPLES/nile.tsv"
}

@test "the same header again is skipped, and another is an error" {
    reads 'a,b\n1,20\n\xef\xbb\xbf"a","b"\n2.5,10\n' "$CLEAN"
    reads 'Log\na,b\nm,s\n1,20\nLog\na,b\nm,s\n2.5,10\n' "$CLEAN"
    reads 'a\n1\na\n2.5\n' "$ONE"
    rejects 'a,b\n1,2\na,c\n3,4\n' 'in.txt:3: a different header'
    rejects 'a,b\n1,2\na,b,c\n1,2,3\n4,5,6\n7,8,9\n' 'in.txt:3: a different header'
    rejects 'a,b,c\n1,2,3\na,b\n1,2\n4,5\n7,8\n' 'in.txt:3: a different header'
    rejects 'a\n1\n2\na,b\n1,2\n4,5\n7,8\n' 'in.txt:4:'
}

@test "files may differ in dialect and order, but not in their columns" {
    printf 'a,b\n1,20\n2.5,10\n' >x.csv
    printf 'B;A\n0;1,5\n5;1\n' >y.csv
    printf 'a,c\n1,2\n' >z.csv
    same "$(tvseg-diff x.csv y.csv | tail -n 1 | xargs)" "-0.5 5 y"
    refuses 1 'z.csv: the header differs: x.csv has no column "c"' tvseg-diff x.csv z.csv
}

@test "series are named by file, and by path where two collide" {
    mkdir p q
    printf 'a\n1\n' | tee p/x.tsv q/x.tsv >y.1.tsv
    same "$(tvseg-diff p/x.tsv q/x.tsv y.1.tsv | values series)" "p/x.tsv q/x.tsv y.1"
    same "$(tvseg-diff y.1.tsv y.1.tsv | values series)" "y.1.tsv y.1.tsv#2"
    same "$(tvseg-diff --name z p/x.tsv - <y.1.tsv | values series)" "x z"
}

@test "names of series hold from tool to tool" {
    printf 'host,a\nx,1\ny,5\nx,2\n' | tee f.csv >g.csv
    same "$(tvseg-diff --by host f.csv g.csv | values series)" "f/x f/y f/x g/x g/y g/x"
    tvseg-fit --by host f.csv g.csv | values series >direct.txt
    same "$(cat direct.txt)" "f/x f/y g/x g/y"
    same "$(tvseg-ar-embed --by host f.csv g.csv | cut -f 1,2,4 | tvseg-fit --by host | values series)" \
        "$(cat direct.txt)"
    printf 'series,a\ns,1\n' | tee f.csv >g.csv
    same "$(tvseg-diff f.csv g.csv | values series)" "f/s g/s"
}

@test "a --by column gives way to the segment table's own" {
    for name in model state State segment n; do
        sed "1s/host/$name/" "$SAMPLES/metrics.tsv" >in.tsv
        tvseg-fit --by "$name" in.tsv >segments.tsv
        same "$(head -n 2 segments.tsv | values "by_$name")" web1
        tvseg-cluster -k 3 segments.tsv 2>notes.txt | tvseg-model --by "$name" in.tsv >model.tsv
        same "$(cat notes.txt)" ""
        same "$(tvseg-decode --by "$name" model.tsv in.tsv | head -n 2 | values "by_$name")" web1
    done
}

@test "a forgotten --by is pointed out" {
    tvseg-fit "$SAMPLES/metrics.tsv" >/dev/null 2>notes.txt
    noted '"host" (not numeric; if it tells series apart, give --by)'
    tvseg-fit --by host -o segments.tsv "$SAMPLES/metrics.tsv"
    refuses 1 'the --by that tvseg-fit had' tvseg-label -s segments.tsv "$SAMPLES/metrics.tsv"
}

@test "joined tables keep a first series that starts like a comment" {
    for name in '#1' b; do tvseg-fit --name "$name" <"$SAMPLES/nile.tsv"; done >segments.tsv
    same "$(tvseg-cluster segments.tsv | values series)" "#1 #1 b b"
}

@test "pandas' levels of column names are joined" {
    reads 'Price,Close,Open\nTicker,A,A\nDate,,\n2024-01-01,1,5\n2024-01-02,3,4\n' \
        'Date Close_A Open_A / 2024-01-01 NaN NaN / 2024-01-02 2 -1'
    same "$(cat notes.txt)" ""
    reads ',a,a\n,mean,sd\nt,,\n1,1,5\n2,3,4\n' 't a_mean a_sd / 1 NaN NaN / 2 2 -1'
    reads 'Gauge,Aswan\nYear,Flow\nyyyy,\n1871,1\n1872,3\n' 'Year Flow / 1871 NaN / 1872 2'
}

@test "counters and compact dates are not measured" {
    reads '"#",date,a\n1,2024-01-01,5\n2,2024-01-02,7\n3,2024-01-03,6\n' \
        '# date a / 1 2024-01-01 NaN / 2 2024-01-02 2 / 3 2024-01-03 -1'
    reads ',Unnamed: 0,a\n0,0,5\n1,1,7\n' 'row Unnamed: 0 a / 0 0 NaN / 1 1 2'
    { echo when,a && seq -f '%.0f,1' 20240101 20240131; } >in.csv
    same "$(tvseg-fit -q in.csv | values end_time)" 20240131
    sed 1d "$SAMPLES/nile.tsv" | tac >latest-first.tsv
    same "$(tvseg-fit -q latest-first.tsv | values end_time)" "1899 1871"
}

@test "R's row labels, read and written again, hide no change" {
    awk '{ print (NR == 1 ? "X" : NR - 1) "," $0 }' "$SAMPLES/nile.tsv" | tr '\t' , >in.csv
    same "$(tvseg-fit -q in.csv | values end)" "28 100"
    sed 1s/X/which/ in.csv | tvseg-fit >/dev/null 2>notes.txt
    noted 'column "which" only counts the rows'
}

@test "pandas' header 0 above one column is no row, where that shows" {
    awk '{ print (NR == 1 ? 0 : $2 ".0") }' "$SAMPLES/nile.tsv" >in.csv
    same "$(tvseg-fit -q in.csv | values end)" "28 100"
    for form in '%d' '%.2f' '%.17g'; do
        awk -v form="$form" '{ printf (NR == 1 ? "0" : form) "\n", $2 / 3 - (form == "%d" ? 0 : 300.03) }' \
            "$SAMPLES/nile.tsv" >in.csv
        same "$(tvseg-fit in.csv 2>notes.txt | values end)" "28 100"
        noted 'if it is a row, use --no-header'
    done
    awk '{ print (NR == 1 ? 0 : $2 - 1000 ".5") }' "$SAMPLES/nile.tsv" >in.csv
    same "$(tvseg-fit in.csv 2>notes.txt | values end)" "29 101"
    noted "took 0 for a value; if it is pandas' header, use --header"
    same "$(seq 0 99 | tvseg-diff 2>&1 | wc -l)" 101
}

@test "pandas' header above whole numbers, and above an index of dates" {
    sed '1s/.*/0,1/; s/\t/,/' "$SAMPLES/nile.tsv" >in.csv
    same "$(tvseg-fit -q in.csv | values end)" "28 100"
    reads ',0\n2024-01-01,5\n2024-01-02,7\n' 'row V2 / 2024-01-01 NaN / 2024-01-02 2'
}

@test "a total with an empty first cell is no row, but a row that lacks its time is" {
    reads 'a,b\n1,20\n2.5,10\n,30\n' "$CLEAN"
    noted 'left out the footer "30"'
    reads 'a,b\n1,20\n2.5,10\n\n,30\nSource: a survey\n' "$CLEAN"
    reads 't,k,a\n1,x,1\n2,y,3\n,Total,4\n' 't k a / 1 x NaN / 2 y 2'
    reads 'k,a\nx,1.5\ny,-3\n,-1.5\n' 'k a / x NaN / y -4.5'
    reads 't,a\n1,20\n2,10\n,12\n' 't a / 1 NaN / 2 -10 /  2'
    reads 'a,b\n,20\n2,10\n,30\n' 'a b / NaN NaN / NaN -10 / NaN 20'
    { echo t,a && seq -f '%g,5' 1000; } >long.csv
    same "$(echo ,5000 | cat long.csv - | tvseg-fit -q | values end)" 1000
    same "$(echo ,5 | cat long.csv - | tvseg-fit -q | values end)" 1001
}

@test "averages and extremes under the rows are no rows" {
    { cat "$SAMPLES/nile.tsv" && table 'Average 919' 'Min: 456' 'MAX 1370'; } >in.tsv
    same "$(tvseg-fit in.tsv | values end)" "28 100"
    reads 'kind,a\nmin,1\nmax,3\n' 'kind a / min NaN / max 2'
}

@test "a column of words is pointed to softmax" {
    refuses 1 'to segment words use tvseg-fit -m softmax' tvseg-fit -y kind "$SAMPLES/events.tsv"
}

@test "a series may be called anything" {
    reads 'series,a\n#x,1\nNA,5\n#x,2\nNA,7\n' 'series a / #x NaN / NA NaN / #x 1 / NA 2'
}

@test "time that runs backwards is noted" {
    printf 'date,a\n30/01/2024,1\n31/01/2024,2\n01/02/2024,1\n' >forward.csv
    same "$(tvseg-fit forward.csv 2>&1 >/dev/null)" ""
    echo 29/01/2024,2 >>forward.csv
    tvseg-fit forward.csv 2>notes.txt >/dev/null
    noted 'time runs backwards at row 4, from 01/02/2024 to 29/01/2024'
}

@test "missing values are counted, but not those that a filter makes" {
    printf 'a,b\n1,NA\n,2\n3,4\n5,1\n' | tvseg-fit 2>notes.txt >/dev/null
    noted '2 values were missing'
    same "$(tvseg-diff "$SAMPLES/nile.tsv" | tvseg-fit 2>&1 >/dev/null)" ""
}

@test "how a pipe delivers the bytes doesn't matter" {
    printf 'Log\r\n\r\ntime;a;t\r\n1;1,5;"x\r\ny"\r\n\r\n2;4;z\r\nTotal;5,5;\r\n' >in.txt
    same "$(dd if=in.txt bs=1 status=none | tvseg-diff -q)" "$(tvseg-diff -q in.txt)"
    same "$({ head -n 3 in.txt && sleep 0.3 && tail -n +4 in.txt; } | tvseg-diff -q)" "$(tvseg-diff -q in.txt)"
    iconv -f UTF-8 -t UTF-16 in.txt >wide.txt
    same "$(dd if=wide.txt bs=1 status=none | tvseg-diff -q)" "$(tvseg-diff -q in.txt)"
}

@test "blank lines before a closing comment are no rows" {
    printf 'a\n\n\n# end\n' >blank.tsv
    refuses 1 "blank.tsv: no rows" tvseg-diff blank.tsv
}
