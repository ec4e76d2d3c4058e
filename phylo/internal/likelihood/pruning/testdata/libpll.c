/* Times one full pruning pass in libpll, as a peer for BenchmarkPass.

   Input: the numbers of tips, patterns and passes, and a branch length for all
   branches; the four rates; the sequences; then the two children of each inner
   node, from the tips up. Inner nodes are numbered after the tips.
   Output: the seconds of a pass and the log-likelihood under JC69. */
#include <libpll/pll.h>
#include <time.h>

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(void) {
  unsigned tips, sites, passes, model[4] = {0};
  double length, rates[4], freqs[4] = {.25, .25, .25, .25}, exchange[6] = {1, 1, 1, 1, 1, 1};
  if (scanf("%u %u %u %lf %lf %lf %lf %lf", &tips, &sites, &passes, &length, rates, rates + 1, rates + 2, rates + 3) != 8)
    return 1;
  unsigned inner = tips - 1, branches = 2 * inner;
  unsigned simd = __builtin_cpu_supports("avx2") ? PLL_ATTRIB_ARCH_AVX2 : PLL_ATTRIB_ARCH_SSE;
  pll_partition_t *p = pll_partition_create(tips, inner, 4, sites, 1, branches, 4, inner, simd | PLL_ATTRIB_PATTERN_TIP);
  char *sequence = malloc(sites + 1);
  pll_operation_t *steps = calloc(inner, sizeof *steps);
  unsigned *matrices = calloc(branches, sizeof *matrices);
  double *lengths = calloc(branches, sizeof *lengths);
  if (!p || !sequence || !steps || !matrices || !lengths)
    return 1;
  pll_set_frequencies(p, 0, freqs);
  pll_set_subst_params(p, 0, exchange);
  pll_set_category_rates(p, rates);
  for (unsigned i = 0; i < tips; i++) {
    if (scanf(" ") != 0 || fread(sequence, 1, sites, stdin) != sites)
      return 1;
    sequence[sites] = 0;
    pll_set_tip_states(p, i, pll_map_nt, sequence);
  }
  for (unsigned i = 0, a, b; i < inner; i++) {
    if (scanf("%u %u", &a, &b) != 2)
      return 1;
    steps[i] = (pll_operation_t){tips + i, i, a, a, a < tips ? PLL_SCALE_BUFFER_NONE : (int)(a - tips),
                                 b, b, b < tips ? PLL_SCALE_BUFFER_NONE : (int)(b - tips)};
  }
  for (unsigned i = 0; i < branches; i++)
    matrices[i] = i, lengths[i] = length;
  pll_update_prob_matrices(p, model, matrices, lengths, branches);

  double logL = 0, start = 0;
  for (unsigned pass = 0; pass <= passes; pass++) {
    if (pass == 1) /* the first touches the memory */
      start = now();
    pll_update_partials(p, steps, inner);
    logL = pll_compute_root_loglikelihood(p, tips + inner - 1, inner - 1, model, NULL);
  }
  printf("%g %.12g\n", (now() - start) / passes, logL);
  return 0;
}
