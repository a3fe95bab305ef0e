/* Kepler's equation from C or C++:
 *
 *     cc -O2 -Igenerated/include examples/c/orbit.c -o orbit && ./orbit
 */
#include <stdio.h>

#include "kepler.h"

int main(void) {
    /* One point. */
    printf("M = 1 gives E = %.15f\n", kepler_solve(1.0, 0.5));

    /* One orbit at many times, with the true anomaly and r/a from the same solution. */
    const kepler_Fixed orbit = kepler_fixed_new(0.5);
    const double m[4] = { 0.0, 1.5, 3.0, 4.5 };
    double anomaly[4], f[4], radius[4];
    kepler_fixed_solve_polar_slice(&orbit, m, anomaly, f, radius, 4);
    puts("  M               E               f             r/a");
    for (int i = 0; i < 4; i++) {
        printf("%.1f  %.12f  %.12f  %.12f\n", m[i], anomaly[i], f[i], radius[i]);
    }
    return 0;
}
