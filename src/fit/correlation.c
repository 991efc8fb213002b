#include "fit/fit.h"

#include "stats/scalar.h"

/* Until the sites' past errors say otherwise, they are taken to stray largely together. */
static const double USUAL_CORRELATION = 0.7;
static const double USUAL_CORRELATION_WORTH = 10;

double bc_fit_correlation(const bc_fit *fits, int count)
{
    double together = USUAL_CORRELATION_WORTH * USUAL_CORRELATION,
           possible = USUAL_CORRELATION_WORTH;
    for (int i = 0; count > 1 && i < BC_HINDCASTS; i++) {
        double z = 0, z_squares = 0, systematic = 0, systematic_squares = 0, sites = 0;
        for (int site = 0; site < count; site++) {
            const bc_miss *miss = &fits[site].misses[i];
            double tamed = bc_clamp(miss->z, -3, 3);
            z += tamed;
            z_squares += tamed * tamed;
            systematic += miss->systematic;
            systematic_squares += bc_square(miss->systematic);
            sites += miss->systematic > 0;
        }
        if (sites < 2)
            continue;
        /* Means over pairs of sites: of their errors' product, and of that if they moved as one. */
        double pairs = sites * (sites - 1);
        together += (z * z - z_squares) / pairs;
        possible += (systematic * systematic - systematic_squares) / pairs * z_squares / sites;
    }
    return bc_clamp(together / possible, 0, 1);
}
