/* The program of shipped.rs, which puts a header and its sizes before this, and its calls within.
 * It reads columns of doubles from `points`, and writes columns of doubles to `results`. */
#include <stdio.h>
#include <string.h>

static Real x[INPUTS][COUNT], y[OUTPUTS][COUNT];
static FILE *results;

/* Writes so many outputs, and spoils them so that the next form must write its own. */
static void flush(int outputs) {
    for (int k = 0; k < outputs; k++) {
        for (size_t i = 0; i < COUNT; i++) {
            const double result = (double)y[k][i];
            fwrite(&result, sizeof result, 1, results);
            y[k][i] = -77;
        }
    }
}

/* How many points from `first` on have its parameters, bit for bit. */
static size_t run(size_t first) {
    for (size_t i = first; i < COUNT; i++) {
        for (int k = 1; k < INPUTS; k++) {
            if (memcmp(&x[k][i], &x[k][first], sizeof(Real)) != 0) return i - first;
        }
    }
    return COUNT - first;
}

/* CALLS */

int main(void) {
    FILE *const points = fopen("points", "rb");
    results = fopen("results", "wb");
    if (!points || !results) return 1;
    for (int k = 0; k < INPUTS; k++) {
        for (size_t i = 0; i < COUNT; i++) {
            double input;
            if (fread(&input, sizeof input, 1, points) != 1) return 1;
            x[k][i] = (Real)input;
        }
    }
    for (size_t path = 0; path < sizeof LEVELS / sizeof *LEVELS; path++) {
        allowed = LEVELS[path];
        write_all();
    }
    return fclose(results);
}
