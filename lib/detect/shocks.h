/* In serial noise with heavy tails, one large innovation starts a jump that dies away by itself.
 * A Gaussian likelihood takes that for a step, however far out in the tails it is priced. */
#ifndef TVSEG_DETECT_SHOCKS_H
#define TVSEG_DETECT_SHOCKS_H

#include "detect/hypothesis.h"

/* If the noise is like that, drops the changes that have only their first row to show.  Where it
 * never settles, a jump lasts, and is kept. */
void tvseg_shocks_drop(struct tvseg_hypothesis *hypothesis);

#endif
