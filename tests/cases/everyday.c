/* The spellings of everyday C, many in pairs on both sides of a boundary. Model-labelled. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define N 100
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define IDX(i, j) ((i) * m + (j))
#define SWAP(a, b) do { double kept = (a); (a) = (b); (b) = kept; } while (0)

enum { HALF = 50, NEARLY_HALF = HALF - 1 };
typedef struct { double x, y, v[3]; } particle;
typedef struct { int rows, columns; double *data; } matrix;

double first[N], second[N], table[N][N], factor;
int keys[N];

void headers(int n, double *a) {
  for (int i = n; --i >= 0;)                  // expect parallel
    a[i] = 1;
  for (int i = 0; i + 3 < n; i += 4)          // expect parallel
    a[i] = a[i + 3];
  for (int i = 0; i + 4 < n; i += 4)          // expect serial
    a[i] = a[i + 4];
  for (int i = 0; i < n && i < 50; i++)       // expect parallel
    a[i] = a[i + 50];
  for (int i = 0; i < n / 2; i++)             // expect parallel
    SWAP(a[i], a[n - 1 - i]);
  for (int i = 0; i < n; i++)                 // expect serial
    SWAP(a[i], a[n - 1 - i]);
  for (int i = 0, j = 0; i < n; i++, j += 2)  // expect parallel linear=j
    a[j] = i;
  for (int i = 0; i < HALF; i++)              // expect parallel
    first[i + HALF] = first[i];
  for (int i = 0; i < HALF; i++)              // expect serial
    first[i + NEARLY_HALF] = first[i];
}

void counted_by_hand(int n, size_t left, double *a) {
  int i = 0;
  while (i < n)                               // expect parallel
    a[i++] = 0;
  while (left >= 4) {                         // expect parallel linear=a
    a[0] = a[3];
    a += 4;
    left -= 4;
  }
}

void integers(double *a) {
  for (int i = 0; i < 256; i++)               // expect parallel
    a[(uint8_t)i] = i;
  for (int i = 0; i < 257; i++)               // expect serial
    a[(uint8_t)i] = i;
  for (int i = 0; i < 16; i++)                // expect parallel
    a[i & 15] = i;
  for (int i = 0; i < 17; i++)                // expect serial
    a[i % 16] = i;
  for (int i = -1; i < 2; i += 2)             // expect serial
    a[i / 2] = i;
  for (int i = -9; i < 0; i++)                // expect serial
    if (i % 2 != 1) a[i + 20] = a[i + 19];
  for (unsigned i = 1; i < 10; i++)           // expect serial
    a[i] = a[i + 4294967295u];
}

void branches(void) {
  double t = 0, u = 0, v = 0, w = 0;
  for (int i = 0; i < N; i++) {               // expect parallel private=t
    switch (keys[i]) { case 0: t = 1; break; default: t = 2; }
    first[i] = t;
  }
  for (int i = 0; i < N; i++) {               // expect serial
    switch (keys[i]) { case 0: u = 1; break; case 1: u = 2; }
    first[i] = u;
  }
  for (int i = 0; i < N; i++)                 // expect parallel private=v
    if (keys[i] && (v = second[i]) > 0) first[i] = v;
  for (int i = 0; i < N; i++)                 // expect serial
    if (keys[i] || (w = second[i]) > 0) first[i] = w;
  for (int i = 0; i < N; i++) {               // expect parallel
    int j;
    for (j = 0; j < N; j++)                   // expect serial
      if (table[i][j] < 0) break;
    keys[i] = j;
  }
}

void records(int n, particle *p) {
  particle scratch, carried = {0};
  for (int i = 1; i < n; i++)                 // expect serial
    p[i] = p[i - 1];
  for (int i = 0; i < n; i++) {               // expect parallel private=scratch
    scratch.x = p[i].y;
    p[i].x = scratch.x * scratch.x;
  }
  for (int i = 0; i < n; i++) {               // expect serial
    carried.x = 1;
    p[i].x = carried.y;
    carried.y = p[i].y;
  }
}

void shape_behind_a_pointer(matrix *m) {
  for (int i = 0; i < m->rows; i++)           // expect parallel
    for (int j = 0; j < m->columns; j++)      // expect parallel
      m->data[i * m->columns + j] = 0;
}

void work_arrays(int n, int m, double a[n][m]) {
  double w[m], cleared[8], part_cleared[8] = {0};
  for (int i = 0; i < n; i++) {               // expect parallel private=w
    for (int j = 0; j < m; j++)               // expect parallel
      w[j] = a[i][j];
    for (int j = 0; j < m; j++)               // expect parallel
      a[i][j] = w[m - 1 - j];
  }
  for (int i = 0; i < n; i++) {               // expect parallel private=cleared
    memset(cleared, 0, sizeof cleared);
    a[i][0] = cleared[3] += a[i][1];
  }
  for (int i = 0; i < n; i++) {               // expect serial
    memset(part_cleared, 0, 8);
    a[i][0] = part_cleared[3] += a[i][1];
  }
}

double *allocated(int n, const double *given) {
  double *a = malloc(n * sizeof *a), *b = calloc(n, sizeof *b);
  for (int i = 0; i < n; i++)                 // expect parallel
    a[i] = given[i] + b[n - 1 - i];
  for (int i = 0; i < n; i++) {               // expect parallel
    double *own = malloc(sizeof *own);
    *own = i;
    a[i] = *own;
    free(own);
  }
  return a;
}

void may_share_storage(double *a, char *bytes, int *whole, unsigned *natural) {
  for (int i = 0; i < N; i++)                 // expect conditional
    a[i] *= factor;
  for (int i = 0; i < N; i++)                 // expect conditional
    bytes[i] = a[i];
  for (int i = 0; i < N; i++)                 // expect conditional
    natural[i] = whole[i];
}

double reductions(int n, const double *a, const int *k, int *restrict counts) {
  double s = 0, low = 0, high = 0;
  short narrow = 0;
  particle total = {0};
  for (int i = 0; i < n; i++)                 // expect parallel reduction=+:s
    s = a[i] + s - 1;
  for (int i = 0; i < n; i++)                 // expect serial
    s = a[i] - s;
  for (int i = 0; i < n; i++)                 // expect parallel reduction=+:s
    s = fma(a[i], a[i], s);
  for (int i = 0; i < n; i++)                 // expect serial
    s = fma(s, a[i], 1);
  for (int i = 0; i < n; i++) {               // expect parallel reduction=min:low,max:high
    low = MIN(low, a[i]);
    high = fmax(high, a[i]);
  }
  for (int i = 0; i < n; i++)                 // expect serial
    if (fabs(a[i]) > high) high = a[i];
  for (int i = 0; i < n; i++)                 // expect serial
    if (k[i] > narrow) narrow = k[i];
  for (int i = 0; i < n; i++)                 // expect parallel reduction=+:counts
    counts[k[i]]++;
  for (int i = 0; i < n; i++)                 // expect parallel reduction=+:total.x
    total.x += a[i];
  return s + low + high + narrow + total.x;
}

void products(int n, int m, int ld, int step, double *a) {
  for (int i = 0; i < n; i++)                 // expect serial|conditional
    for (int j = 0; j <= m; j++)              // expect parallel
      a[IDX(i, j)] = i;
  for (int i = 0; i < n; i++)                 // expect conditional
    for (int j = 0; j < m; j++)               // expect parallel
      a[i * ld + j] = i;
  for (int tile = 0; tile < n; tile += 32)    // expect parallel
    for (int i = tile; i < MIN(tile + 32, n); i++)  // expect parallel
      a[i] = i;
  for (int i = 0; i < n; i++)                 // expect parallel
    for (int j = i + 1; j < n; j++)           // expect parallel
      SWAP(a[i * n + j], a[j * n + i]);
  int at = step < 0 ? (1 - n) * step : 0;
  for (int i = 0; i < n; i++) {               // expect conditional linear=at
    a[at] = i;
    at += step;
  }
#pragma depana assume ld >= m
  for (int i = 0; i < n; i++)                 // expect parallel
    for (int j = 0; j < m; j++)               // expect parallel
      a[i * ld + j] = i;
}

void guards(int n, int k, double *a) {
  for (int i = 0; i < n; i++)                 // expect parallel
    if (i != k) a[i] = a[k];
  if (k < n) return;
  for (int i = 0; i < n; i++)                 // expect parallel
    a[i + k] = a[i];
  k -= n;
  for (int i = 0; i < n; i++)                 // expect conditional
    a[i + k] = a[i];
}

static void scale(int m, double *row) {
  for (int j = 0; j < m; j++) row[j] *= 2;
}

static void clear_row(int n, int m, double a[n][m], int i) {
  for (int j = 0; j < m; j++) a[i][j] = 0;
}

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static void pass_on(particle *p) { p[1].x = p->x; }

void calls(int n, int m, double *a, double rows[n][m], particle *p) {
  for (int i = 0; i < n; i++)                 // expect parallel
    scale(4, &a[4 * i]);
  for (int i = 0; i < n; i++)                 // expect serial
    scale(5, &a[4 * i]);
  for (int i = 0; i < n; i++)                 // expect parallel
    scale(m, a + i * m);
  for (int i = 0; i < n; i++)                 // expect parallel
    clear_row(n, m, rows, i);
  for (int i = 0; i < n; i++)                 // expect parallel
    a[i] = fibonacci(i);
  for (int i = 0; i < n; i++)                 // expect serial
    pass_on(&p[i]);
}

void extensions(int n, double *restrict a, const double *restrict b) {
  double *aligned = __builtin_assume_aligned(a, 32);
  for (int i = 0; i < n; i++)                 // expect parallel
    aligned[i] = ({ __typeof__(b[0]) x = b[i]; x * x; });
  for (int i = 0; i < n; i++)                 // expect serial
    aligned[i] = a[i + 1];
}
