/* How large a gain in log-likelihood a search finds by chance, in a series with no change. */
#ifndef TVSEG_SELECT_SCAN_H
#define TVSEG_SELECT_SCAN_H

struct tvseg_scan {
    double parameters; /* that a change frees; need not be whole */
    double rows;
    double min_length;
};

/* The chance that the best single cut gains this much. */
double tvseg_scan_p_value(const struct tvseg_scan *scan, double gain);

/* The same for a cut whose neighbours were searched for as well.  With a and b rows on its two
 * sides, `width` is ab/(a + b). */
double tvseg_scan_p_value_among(const struct tvseg_scan *scan, double gain, double width);

/* The price of a change at which a search finds any with the given chance, a small one. */
double tvseg_scan_price(const struct tvseg_scan *scan, double chance);

#endif
