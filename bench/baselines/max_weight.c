/* Plain baseline: Max-Weight over ten sensors on mains power and a collision channel, with the same per-sensor sums.
   Build: cc -O3 -march=native -o max_weight max_weight.c -lm      Run: ./max_weight SLOTS REPLICAS */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SENSORS = 10 };

static uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};

static inline double uniform(void) { /* xoshiro256++ */
    uint64_t sum = s[0] + s[3], out = (sum << 23 | sum >> 41) + s[0], t = s[1] << 17;
    s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3]; s[2] ^= t;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (int64_t)(out >> 11) * 0x1p-53;
}

int main(int argc, char **argv) {
    if (argc != 3) return fputs("usage: max_weight SLOTS REPLICAS\n", stderr), 2;
    const long slots = atol(argv[1]), replicas = atol(argv[2]);
    double weight[SENSORS], success[SENSORS], factor[SENSORS], weighted = 0;
    long age_sum[SENSORS] = {0}, updates[SENSORS] = {0}, delivered = 0;
    for (int i = 0; i < SENSORS; i++) {
        weight[i] = i < SENSORS / 2 ? 4 : 1;
        success[i] = i < SENSORS / 2 ? 0.5 : 0.9;
        factor[i] = sqrt(weight[i] * success[i]);
    }
    struct timespec t0, t1;
    clock_gettime(CLOCK_MONOTONIC, &t0);
    for (long r = 0; r < replicas; r++) {
        int age[SENSORS];
        for (int i = 0; i < SENSORS; i++) age[i] = 1;
        for (long t = 0; t < slots; t++) {
            int chosen = 0;
            double best = 0;
            for (int i = 0; i < SENSORS; i++) {
                double index = factor[i] * age[i];
                if (index > best) best = index, chosen = i;
                age_sum[i] += age[i]++;
            }
            if (uniform() < success[chosen]) age[chosen] = 1, updates[chosen]++;
        }
    }
    clock_gettime(CLOCK_MONOTONIC, &t1);
    double total = (double)replicas * slots, seconds = t1.tv_sec - t0.tv_sec + 1e-9 * (t1.tv_nsec - t0.tv_nsec);
    for (int i = 0; i < SENSORS; i++) weighted += weight[i] * age_sum[i] / total / SENSORS, delivered += updates[i];
    printf("age %.5f updates %.4f slots_per_second %.4g\n", weighted, delivered / total, total / seconds);
}
