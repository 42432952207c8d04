# awk -v kind=KIND -v rows=N -v runs=R -f rhythms.awk: seeded series with a rhythm, and their labels.
#
#     sine        one noisy sine
#     resonance   narrow-band AR(2) noise
#     wandering   a wave whose period wanders by 3 to 15 %
#     mirror      a sawtooth and its mirror, in turns of 8 to 20 cycles; `rows` is the number of turns
#
# Each run draws its own period and noise.  The generator is Park and Miller's, exact in any awk.
function uniform(low, high) {
    seed = seed * 16807 % 2147483647
    return low + (high - low) * seed / 2147483647
}

function normal() { return sqrt(-2 * log(uniform(0, 1))) * cos(TURN * uniform(0, 1)) }

function emit(value, label) { printf "%d\t%.4f\t%d\n", run, value, label }

function sine(    period, phase, noise, t) {
    period = uniform(8, 60); phase = uniform(0, TURN); noise = uniform(0.05, 0.6)
    for (t = 0; t < rows; t++) emit(sin(TURN * t / period + phase) + noise * normal(), 0)
}

function resonance(    radius, pull, last, before, value, t) {
    radius = uniform(0.93, 0.99); pull = 2 * radius * cos(TURN / uniform(8, 40))
    for (t = -300; t < rows; t++) {
        value = pull * last - radius * radius * before + normal()
        before = last; last = value
        if (t >= 0) emit(value, 0)
    }
}

function wandering(    period, keep, width, overtone, noise, tempo, phase, t) {
    period = uniform(12, 50); keep = 1 - 1 / (period * 3 * 10 ^ uniform(0, 1))
    width = uniform(0.03, 0.15); overtone = uniform(0, 0.4); noise = uniform(0.05, 0.3)
    tempo = normal()
    for (t = 0; t < rows; t++) {
        tempo = keep * tempo + sqrt(1 - keep * keep) * normal()
        phase += TURN / period * exp(width * tempo)
        emit(sin(phase) + overtone * sin(2 * phase + 1) + noise * normal(), 0)
    }
}

function mirror(    period, cycles, noise, turn, end, t) {
    period = int(uniform(15, 40)); cycles = uniform(8, 20); noise = uniform(0.05, 0.2)
    for (turn = 0; turn < rows; turn++)
        for (end += cycles * period * uniform(0.7, 1.3); t < end; t++)
            emit((turn % 2 ? -1 : 1) * (2 * (t % period + 0.5) / period - 1) + noise * normal(), turn % 2)
}

BEGIN {
    TURN = 6.283185307; seed = 20261225 + rows
    print "series\ty\tlabel"
    for (run = 1; run <= runs; run++)
        if (kind == "sine") sine()
        else if (kind == "resonance") resonance()
        else if (kind == "wandering") wandering()
        else mirror()
}
