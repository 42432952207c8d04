#!/usr/bin/env bats
# Units that scale within a column.

load common

# holds EXPECTED CELL...: a column of these cells has these values.
holds() {
    { echo t,a && printf '%s\n' "${@:2}" | awk '{ print NR ",\"" $0 "\"" }'; } >in.csv
    tvseg-ar-embed in.csv 2>notes.txt >out.tsv || { cat notes.txt && false; }
    same "$(values a out.tsv)" "$1"
}

@test "durations are in the first one's unit" {
    holds '430 1650 0.25 120000 0 NaN' '430 ms' '1.65 s' '250 µs' '2 min' 0 ''
    same "$(cat notes.txt)" 'tvseg-ar-embed: in.csv: column 2: read "1.65 s" as 1650 ms'
    holds '1.5 0.43 62.5 3723 -0.002' 1.5s 430ms 1m2.5s 1h2m3s -2ms
    holds '1.5 62 3' 0m1.500s 1m2.000s 0m3.000s
    holds '30 90 2880' '30 mins' '1.5 hours' '2 days'
    holds '430 1650 1200500' '430 ms' '1,65 s' '1.200,5 s'
}

@test "bytes and bits, decimal and binary" {
    holds '512 1536 0.5 1' '512 MiB' '1.5 GiB' '512 KiB' '1048576 B'
    holds '900 1200 1.024 0.5' 900kB 1.2MB 1KiB '500 bytes'
    holds '940 1100 8 0.5' '940 Mbits/sec' '1.1 Gbits/sec' '1 MB/s' '500 kbps'
    holds '900 1200 2000000' 900kb 1.2mb 2gb
}

@test "any unit takes a prefix, but for a power" {
    holds '900 1200 0.5' '900 W' '1.2 kW' '500 mW'
    holds '900 1200 0.5' '900 m' '1.2 km' '50 cm'
    holds '900 1200 3000' '900 req/s' '1.2K req/s' '3K req/s'
    printf '%s\n' a '900 m²' '1 km²' '2 km²' >areas.tsv
    refuses 1 'no numeric column' tvseg-diff areas.tsv
    printf '%s\n' a '1 s' '2 s' '3 kg' '4 kg' >mixed.tsv
    refuses 1 'no numeric column' tvseg-diff mixed.tsv
}

@test "a currency may follow the sign of every value" {
    holds '-1 -2 -4' -€1 -€2 -€4
}

@test "a prefix alone multiplies a plain number" {
    holds '1200 900 3400000' 1.2K 900 '3.4 Mil'
    holds '1.2 1.3 1.4' 1.2K 1.3K 1.4K
    holds '300 301 302 303 304 305 306 307 308 309' 30{0..8}K 309
}

@test "a unit that first shows far down, or in another file, is converted too" {
    { echo a && seq -f '%g ms' 1000 && echo '1.5 s'; } >ms.tsv
    same "$(tvseg-diff ms.tsv | tail -n 1)" 500
    { echo a && seq -f '%gK' 1000 -1 1 && echo 900; } >short.tsv
    same "$(tvseg-diff short.tsv | tail -n 1)" -0.1
    printf '%s\n' a '1 s' '2 s' '3 s' >s.tsv
    same "$(tvseg-fit -n 1 ms.tsv s.tsv | values mean_a | cut -d' ' -f2)" 2000
}

@test "a live stream's first row shows its units" {
    same "$({ printf 't,a\n1,900 ms\n' && sleep 0.2 && echo '2,1.5 s'; } | tvseg-diff | values a)" "NaN 600"
}

@test "quantities need no header" {
    same "$(printf '%s\n' '430 ms' '1.6 s' '2 s' | tvseg-diff -q | xargs)" "V1 NaN 1170 400"
    same "$(printf '%s\n' 5% 6% 8% | tvseg-diff | xargs)" "V1 NaN 1 2"
}
