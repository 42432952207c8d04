#!/usr/bin/env bats
# tvseg-fit: counts, classes and spikes, at their most awkward.

load common

# every_way OPTIONS...: each method and solver gives a finite answer.
every_way() {
    for method in '' '-n 2' '-l 1' '-l 1 --solver admm' '-l 1 --order 1' '-l 1 --trace-norm 1'; do
        echo "$method"
        # shellcheck disable=SC2086 # the method is several words
        tvseg-fit -q $method "$@" >out.tsv
        run ! grep -Eiw 'nan|inf' out.tsv
    done
}

@test "a negative count is refused with its line" {
    table count 1 2 -3 4 >in.tsv
    refuses 1 'in.tsv:4: column "count": "-3" is negative' tvseg-fit -m poisson in.tsv
}

@test "counts that are all or mostly zero" {
    awk 'BEGIN { print "none\tone\tburst"; for (t = 1; t <= 60; t++) print 0 "\t" (t == 60) "\t" (t > 20 && t <= 40) * (4 + t % 3) }' >in.tsv
    for column in none one burst; do
        every_way -m poisson -y "$column" in.tsv
    done
    same "$(tvseg-fit -m poisson -y burst in.tsv | values end)" '20 40 60'
}

@test "exposure explains a change in the counts" {
    awk 'BEGIN { print "count\thours"; for (t = 1; t <= 80; t++) print (t > 40 ? "30\t10" : "3\t1") }' >in.tsv
    same "$(tvseg-fit -m poisson -y count -l 1 in.tsv | values end)" '40 80'
    tvseg-fit -m poisson -y count --exposure hours -l 1 in.tsv >out.tsv
    near "$(values intercept_count out.tsv)" 1.098612 1e-6
}

@test "a class seen once" {
    awk 'BEGIN { print "kind"; for (t = 1; t <= 60; t++) print (t == 31 ? "z" : t % 2 ? "a" : "b") }' >in.tsv
    every_way -m softmax in.tsv
    near "$(tvseg-fit -m softmax in.tsv | values prob_z)" 0.01666667 1e-6
}

@test "classes that a regressor or the time separates perfectly" {
    awk 'BEGIN { print "sign\thalf\tu"; for (t = 1; t <= 40; t++) print (sin(t) > 0 ? "up" : "down") "\t" (t > 20 ? "late" : "early") "\t" sin(t) }' >in.tsv
    every_way -m softmax -y sign -x u in.tsv
    every_way -m softmax -y half in.tsv
    same "$(tvseg-fit -m softmax -y sign -x u -l 1 in.tsv | values end)" 40
}

@test "10,000 classes" {
    awk 'BEGIN { print "kind"; for (t = 0; t < 10000; t++) print "c" t }' >in.tsv
    near "$(tvseg-fit -m softmax -n 1 in.tsv | values prob_c77)" 0.0001 1e-9
    near "$(head -n 2001 in.tsv | tvseg-fit -m softmax | values prob_c77)" 0.0005 1e-9
    refuses 1 '10000 classes make 10000 parameters' tvseg-fit -m softmax -l 1 in.tsv
}

@test "a Markov chain changes though its classes' shares don't" {
    awk 'BEGIN { print "kind"; for (t = 0; t < 120; t++) print (int(t < 60 ? t : t / 6) % 2 ? "a" : "b") }' >in.tsv
    same "$(tvseg-fit -m softmax in.tsv | values end)" 120
    near "$(tvseg-ar-embed -c kind in.tsv | tvseg-fit -q -m softmax | values end)" '60 120' 2
}

@test "a lone spike is a change to lsq, and none to robust" {
    awk 'BEGIN { print "y"; for (t = 1; t <= 100; t++) print (t == 50 ? 100 : sin(t * t)) }' >in.tsv
    [[ $(tvseg-fit -m lsq -l 3 in.tsv | values end) == *'49 50 100' ]]
    same "$(tvseg-fit -m robust -l 3 in.tsv | values end)" 100
    every_way -m robust in.tsv
}
