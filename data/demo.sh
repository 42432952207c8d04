#!/bin/sh
# A tour of the tools, on the samples beside this script.
set -eu
cd "$(dirname "$0")"

show() { # WHAT COMMAND
    printf '\n%s\n$ %s\n' "$1" "$2"
    sh -c "$2"
}

show "The Nile's yearly flow, 1871 to 1970, fell after 1898." \
    'tvseg-fit nile.tsv | cut -f 2,6-9'
show "The same as a picture." 'tvseg-fit nile.tsv | tvseg-plot --format text nile.tsv'
show "A pump moves between states. Nobody says how many." \
    'tvseg-fit pump.tsv | tvseg-cluster | tvseg-plot --format text pump.tsv'
show "A wave changes its shape, but not its mean or its spread." \
    'tvseg-fit waves.tsv | tvseg-cluster | tvseg-score waves.tsv | cut -f 1-3'
show "Two recordings share three gaits, which are checked against their labels." \
    'tvseg-ar-embed -p 2 motion?.tsv | tvseg-fit | tvseg-cluster -k 3 |
    tvseg-score motion?.tsv | cut -f 1-3'
printf '\nNext: man -l man/tvseg-tutorial.7, or once installed, man tvseg\n'
