#!/usr/bin/awk -f
# Turns an Acclaim motion file, as in CMU's motion capture database, into a table.
#
#     awk -f amc.awk [SKELETON.asf] MOTION.amc >motion.tsv
#
# The columns are `frame`, and each bone's channels: lfemur_rx with the skeleton, else lfemur_1.

function fail(cause) {
    print "amc.awk: " (FILENAME == "" || FILENAME == "-" ? "stdin" : FILENAME) ":" FNR ": " cause | "cat >&2"
    failed = 1
    exit 1
}

function end_frame(    i, row) {
    row = frame
    for (i = 1; i <= bones; i++) {
        if (!(bone[i] in values))
            fail("frame " frame " lacks " bone[i])
        row = row values[bone[i]]
    }
    rows[frames] = row
    split("", values)
}

{ sub(/\r$/, "") }
NF == 0 || $1 ~ /^#/ { next }

FILENAME != file { file = FILENAME; section = "" }
$1 ~ /^:/ {
    if (frames)
        fail("a second motion or skeleton starts here; convert one at a time")
    section = tolower($1)
    in_skeleton = section != ":degrees" && section != ":radians" && section != ":fully-specified"
    named = "root"
    next
}

in_skeleton && section != "" {
    if ($1 == "name")
        named = $2
    if ((section == ":root" && $1 == "order") || (section == ":bonedata" && $1 == "dof"))
        for (i = 2; i <= NF; i++)
            channel[named, i - 1] = tolower($i)
    next
}

NF == 1 && $1 ~ /^[0-9]+$/ {
    if (frames)
        end_frame()
    frames++
    frame = $1
    next
}

{
    if (!frames)
        fail("this is no frame's number, so this is not an AMC file")
    if ($1 in values)
        fail("frame " frame " has " $1 " twice")
    if (frames == 1) {
        bone[++bones] = $1
        width[$1] = NF
        for (i = 1; i < NF; i++)
            header = header "\t" $1 "_" (($1, i) in channel ? channel[$1, i] : i)
    }
    if (!($1 in width))
        fail("the first frame has no " $1)
    if (width[$1] != NF)
        fail($1 " has " (NF - 1) " values, but had " (width[$1] - 1))
    cells = ""
    for (i = 2; i <= NF; i++)
        cells = cells "\t" $i
    values[$1] = cells
}

END {
    if (failed)
        exit 1
    if (!bones)
        fail("no frames")
    end_frame()
    print "frame" header
    for (i = 1; i <= frames; i++)
        print rows[i]
}
