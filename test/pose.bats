#!/usr/bin/env bats
# tvseg-diff on tracks and poses.

load common

@test "--track adds steps and turns, and keeps the columns" {
    table 'x y' '0 0' '3 4' '3 6' '1 6' '2 6' '2 5' | tvseg-diff --track x,y >out
    same "$(head -n 2 out | xargs)" 'x y step turn 0 0 NaN NaN'
    same "$(values step out)" 'NaN 5 2 2 1 1'
    same "$(values turn out)" 'NaN NaN 0.6435011 1.570796 -3.141593 -1.570796'
}

@test "standing still is no turn, and the heading outlasts it but not a gap" {
    table 'x y' '0 0' '0 0' '1 0' '1 0' '1 1' 'NA 2' '1 3' '1 4' '1 5' | tvseg-diff --track x,y >out
    same "$(values step out)" 'NaN 0 1 0 1 NaN NaN 1 1'
    same "$(values turn out)" 'NaN 0 NaN 0 1.570796 NaN NaN NaN 0'
}

@test "on circles of two series, with a lag, steps are chords and turns are their angles" {
    awk 'BEGIN { print "series\tx\ty"; for (i = 0; i < 40; i++)
        printf "a\t%.12f\t%.12f\nb\t%.12f\t%.12f\n", cos(0.3 * i), sin(0.3 * i), 5 * cos(0.2 * i), -5 * sin(0.2 * i) }' |
        tvseg-diff --track x,y --lag 3 >out
    same "$(grep -c NaN out)" 12
    near "$(tail -n +14 out | cut -f 4,5 | sort -u | xargs)" \
        "$(awk 'BEGIN { print 2 * sin(0.45), 0.9, 10 * sin(0.3), -0.6 }')" 1e-5
}

@test "--per makes a speed of a step, and a lag may go by the clock" {
    table 'time_s x y' '0 0 0' '1 3 4' '3 9 12' '4 9 14' >track.tsv
    same "$(tvseg-diff --track x,y --per 1s track.tsv | values step)" 'NaN 5 5 2'
    same "$(tvseg-diff --track x,y --lag 3s track.tsv | values step)" 'NaN NaN 15 11.6619'
}

@test "-c replaces its columns beside a track" {
    same "$(table 'x y a' '0 0 350' '0 2 10' | tvseg-diff --track x,y -c y,a --wrap deg | tail -n 1 | xargs)" '0 2 20 2 NaN'
}

@test "steps that only grow are not taken for the time" {
    (table 'x y' && seq 30 | awk '{ print $1 * $1 "\t0" }') | tvseg-diff --track x,y | tvseg-fit -q -n 1 >out
    same "$(values mean_step out)" 31
}

@test "--min-likelihood blanks every point by its own likelihood, as each tracker names it" {
    for names in 'a_x a_y a_likelihood b_x b_y b_z b_likelihood' 'a.x a.y a.score b.x b.y b.z b.score' \
        'x y confidence b_x b_y b_z b_confidence'; do
        table "$names" '0 0 0.9 1 1 1 0.1' '9 9 0.2 2 2 2 0.6' '0 1 0.6 3 3 3 NA' '0 3 1 4 4 4 1' >pose.tsv
        same "$(tvseg-diff --track 1,2 --min-likelihood 0.6 pose.tsv 2>&1 | tail -n +2 | cut -f 1-8)" \
            "$(table '0 0 0.9 NaN NaN NaN 0.1 NaN' 'NaN NaN 0.2 2 2 2 0.6 NaN' '0 1 0.6 NaN NaN NaN NaN NaN' '0 3 1 4 4 4 1 2')"
        same "$(tvseg-diff -c 2 --min-likelihood 0.6 pose.tsv | tail -n +2 | cut -f 2 | xargs)" 'NaN NaN NaN 2'
    done
}

@test "lost tracking makes no leaps once it is blanked, and a warning if it is not" {
    longest() {
        tvseg-diff --track body_x,body_y "$@" "$SAMPLES/mouse1.csv" 2>err | cut -f 8 | sort -g | tail -n 1
    }
    at_least "$(longest)" 100
    same "$(grep -c '"body_likelihood" falls below 0.5' err)" 1
    at_least 8 "$(longest --min-likelihood 0.6)"
    same "$(<err)" ''
}

@test "a bad track is refused" {
    table 'x y turn' '1 2 3' >turn.tsv
    refuses 1 'a column "turn" already' tvseg-diff --track x,y turn.tsv
    refuses 2 'takes two columns' tvseg-diff --track x turn.tsv
    table 'x y likelihood' '1e308 0 1' '-1e308 0 1' '0 0 high' >far.tsv
    refuses 1 'far.tsv:3: column "x"' tvseg-diff --track x,y far.tsv
    refuses 1 'far.tsv:4: column "likelihood"' tvseg-diff -c y --min-likelihood 0.5 far.tsv
    refuses 0 'no effect without columns such as' tvseg-diff --min-likelihood 0.5 turn.tsv
}
