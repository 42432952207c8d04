#!/usr/bin/awk -f
# Turns a Biovision motion file into a table.
#
#     awk -f bvh.awk MOTION.bvh >motion.tsv
#
# The columns are `time`, in seconds, and each joint's channels, such as Hips_Xrotation.

function say(text) {
    print "bvh.awk: " (FILENAME == "" || FILENAME == "-" ? "stdin" : FILENAME) ":" FNR ": " text | "cat >&2"
}

function fail(cause) {
    say(cause)
    failed = 1
    exit 1
}

{ sub(/\r$/, "") }
NF == 0 { next }

step > 0 {
    if ($1 ~ /HIERARCHY$/)
        fail("a second motion starts here; convert one at a time")
    if (NF != channels)
        fail(NF " values, but the hierarchy has " channels " channels")
    # Some awks would write the locale's decimal comma.
    time = sprintf("%.10g", frames * step)
    sub(/,/, ".", time)
    $1 = time "\t" $1
    rows[++frames] = $0
    next
}

toupper($1) == "ROOT" || toupper($1) == "JOINT" {
    joint = $2
    for (i = 3; i <= NF && $i != "{"; i++)
        joint = joint "_" $i
}

toupper($1) == "CHANNELS" {
    if ($2 != NF - 2)
        fail($2 " channels are promised, and " (NF - 2) " named")
    for (i = 3; i <= NF; i++)
        header = header "\t" joint "_" $i
    channels += $2
}

/^[ \t]*Frames[ \t]*:/ {
    sub(/.*:/, "")
    promised = $1 + 0
}

# The digits are read without their point, which some locales would stop at.
/^[ \t]*Frame[ \t]+Time[ \t]*:/ {
    sub(/.*:/, "")
    split(tolower($1), halves, "e")
    split(halves[1], digits, ".")
    step = (digits[1] digits[2]) * 10 ^ (halves[2] - length(digits[2]))
    if (!(step > 0))
        fail("the frame time is not a positive number")
    OFS = "\t"
}

END {
    if (failed)
        exit 1
    if (!frames)
        fail("no frames below a line \"Frame Time:\"")
    if (frames != promised)
        say(frames " frames, though the file promises " (promised + 0))
    print "time" header
    for (i = 1; i <= frames; i++)
        print rows[i]
}
