#!/usr/bin/env bats
# Noise that is not Gaussian, -m kernel, --min-shift, and how steady the changes are.

load common

# draws COUNT ROWS EXPRESSION: so many series, of the row t, Gaussian noise e and uniform noise u.
draws() {
    awk -v count="$1" -v rows="$2" "$AWK_RANDOM"'
        BEGIN {
            seed = 1225
            print "series\ty"
            for (s = 0; s < count; s++)
                for (t = 0; t < rows; t++) {
                    e = normal()
                    u = uniform()
                    print "s" s "\t" ('"$3"')
                }
        }'
}

# How many series of a segment table have so many segments.
with_segments() {
    values series | tr ' ' '\n' | uniq -c | awk -v wanted="$1" '{ n += $1 == wanted } END { print n }'
}

ends() {
    tvseg-fit -q "$@" | values end
}

@test "each row of the noise's cases.tsv gives its ends" {
    holds_cases "$CASES/noise" 5
    same "$(ends --degrees direction_deg -y direction_deg "$CASES/noise/wind.csv")" "320 480"
}

@test "two modes, exact zeros, coarse steps, skew and bursts are no change, in any model" {
    for noise in 'e + 17 * (u < 0.3)' '(u < 0.3) * exp(e)' '(u < 0.17) + 0.004 * e' 'exp(1.5 * e)' \
        'e * (u < 0.05 ? 30 : 1)'; do
        draws 50 400 "$noise" >still.tsv
        for model in auto robust kernel; do
            echo "$noise, -m $model"
            at_least "$(tvseg-fit -q -m "$model" still.tsv | with_segments 1)" 40
        done
    done
}

@test "a step is found in such noise" {
    for noise in '(u < 0.17) + 0.004 * e' 'e * (u < 0.05 ? 30 : 1)' 'e + 17 * (u < 0.3)'; do
        echo "$noise"
        at_least "$(draws 50 400 "$noise + 6 * (t >= 240)" | tvseg-fit -q | with_segments 2)" 40
    done
}

@test "the kernel finds one mode that becomes two, with the same mean and variance" {
    series 1200 '(t < 700 ? e : (e > 0 ? 0.99 : -0.99) + 0.14 * normal())' >modes.tsv
    near "$(ends -m kernel modes.tsv)" "700 1200" 10
    near "$(ends -m kernel -n 2 modes.tsv)" "700 1200" 10
    same "$(ends -m gaussian modes.tsv)" 1200
    refuses 2 "not for the convex problem" tvseg-fit -m kernel -l 3 modes.tsv
}

@test "-m auto and -m level name the default" {
    tvseg-fit "$SAMPLES/pump.tsv" >default
    tvseg-fit -m auto "$SAMPLES/pump.tsv" | cmp - default
    same "$(ends -m level "$SAMPLES/pump.tsv")" "$(values end default)"
}

@test "--min-shift joins smaller steps, in units or as a share, and refits" {
    series 400 '100 + 3 * (t >= 100) + 20 * (t >= 200) - 4 * (t >= 300) + 0.3 * e' >steps.tsv
    same "$(ends steps.tsv)" "100 200 300 400"
    same "$(ends --min-shift 3.5 steps.tsv)" "200 300 400"
    same "$(ends --min-shift 5% -m lsq --penalty 0.5 steps.tsv)" "200 400"
    near "$(tvseg-fit --min-shift 5% steps.tsv | values mean_y)" "101.5 121" 0.1
    refuses 2 "min-shift" tvseg-fit --min-shift -1 steps.tsv
    refuses 2 "min-shift" tvseg-fit --min-shift 5% -n 2 steps.tsv
}

@test "steps too faint to find do not hide the others" {
    series 20000 '(t % 100 ? level : level = 2 * normal()) + e' >levels.tsv
    at_least "$(ends levels.tsv | wc -w)" 120
}

@test "three far rows at the end are a change, even soon after another" {
    same "$(series 230 'e + 8 * (t >= 215) + 100 * (t >= 227)' | ends)" "215 227 230"
}

@test "a change of spread in two columns of fifty is no drift" {
    awk "$AWK_RANDOM"' BEGIN {
        seed = 3
        for (t = 0; t < 400; t++)
            for (j = 0; j < 50; j++) printf "%.3f%s", normal() * (j < 2 && t >= 200 ? 2.2 : 1), j < 49 ? "\t" : "\n"
    }' >wide.tsv
    near "$(ends wide.tsv)" "200 400" 15
}

@test "a noiseless square wave is cut at every edge" {
    same "$(series 100000 'int(t / 50) % 2' | ends -m lsq | wc -w)" 2000
}

@test "faint steps in 500 columns are each found by the full Gaussian" {
    awk "$AWK_RANDOM"' BEGIN {
        seed = 7
        for (t = 0; t < 2000; t++)
            for (j = 0; j < 500; j++) {
                if (t % 500 == 0) level[j] = normal()
                printf "%.2f%s", level[j] + normal(), j < 499 ? "\t" : "\n"
            }
    }' >wide.tsv
    same "$(ends -m gaussian wide.tsv)" "500 1000 1500 2000"
}

@test "no p-value is subnormal, which some awks would compare as text" {
    awk 'BEGIN {
        print "series\ty"
        for (rows = 900; rows <= 1200; rows += 20)
            for (t = 0; t < rows; t++) print "s" rows "\t" 100 * (2 * t >= rows) + 7 * t % 11
    }' | tvseg-fit -m level --evidence | values p_value | tr ' ' '\n' >p
    grep -q 'e-2[0-9][0-9]$' p
    grep -qx 0 p
    same "$(grep -E 'e-3(09|[12][0-9])$' p)" ""
}

@test "on real series each change has p under 0.05, and no copy or factor moves one" {
    needs_data
    for file in "$TVSEG_DATA"/{skab/valve1_0,skab/other_1,nab/rds_cpu_utilization_cc0c53}.tsv; do
        tvseg-fit -q --evidence "$file" >segments
        same "$(values p_value segments | tr ' ' '\n' | awk 'NR > 1 && $1 >= 0.05')" ""
        awk -F'\t' -v OFS='\t' -v CONVFMT=%.15g '{ $(NF + 1) = NR > 1 ? $2 * 1.609344 : "copy" } 1' "$file" >copied.tsv
        same "$(ends copied.tsv)" "$(values end segments)"
    done
}

@test "real metrics: none in steady bursts or in zeros, and a large drop at its row" {
    needs_data
    same "$(ends "$TVSEG_DATA/nab/ec2_cpu_utilization_24ae8d.tsv" | wc -w)" 1
    disk=$TVSEG_DATA/nab/ec2_disk_write_bytes_1ef3de.tsv
    same "$(tvseg-fit -m robust --season 288 "$disk" | tvseg-label "$disk" |
        awk 'NR > 2 && $NF != segment && $2 == 0 && value == 0; { segment = $NF; value = $2 }')" ""
    same "$(ends -m robust -y '*_chunks_max_window' "$TVSEG_DATA/ci/hyper.tsv")" "221 440"
}

@test "the first rows after a large drop are not clipped into the segment before it" {
    needs_data
    found=$(tvseg-resample --every 1min "$TVSEG_DATA/energy/dishwasher.tsv" | ends)
    [[ " $found " =~ \ 66[45]\  ]] || same "$found" "... 665 ..."
}
