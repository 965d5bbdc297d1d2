/* Everyday loops that need one fact or another. Model-labelled. */
#include <stddef.h>

struct vector { int n; double *data; };

static void store(int *to, int value) { *to = value; }

void sizes(size_t n, size_t m, double *a) {
  for (size_t i = 0; i < n; i++)              // expect parallel
    for (size_t j = 0; j < m; j++)            // expect parallel
      a[i * m + j] = 0;
  for (size_t i = 0; i < n; i++)              // expect parallel
    a[3 * i] = a[3 * i + 1];
  for (size_t i = 0; i + 4 <= n; i += 4)      // expect parallel
    a[i] = a[i + 3];
  for (size_t i = n; i > 0; i--)              // expect parallel
    a[i - 1] *= 2;
  for (size_t i = 1; i < n; i++)              // expect serial
    a[i] = a[i + (size_t)-1];
  for (int i = 0; i < n; i++)                 // expect parallel
    a[i << 1] = a[(i << 1) | 1];
}

void pointer_as_index(int n, double *a) {
  for (double *p = a; p != a + n; p++)        // expect parallel
    *p = 0;
  for (double *p = a + 1; p < a + n; p++)     // expect serial
    *p = p[-1];
}

void pointers_that_step(int n, double *restrict a, const double *restrict b) {
  for (int i = 0; i < n; i++)                 // expect parallel linear=a,b
    *a++ = *b++;
}

void rows(int n, double m[n][n], double **r) {
  for (int i = 0; i < n; i++) {               // expect parallel
    double *row = m[i];
    for (int j = 0; j < n; j++)               // expect parallel
      row[j] = 0;
  }
  for (int i = 1; i < n; i++)                 // expect serial
    for (int j = 0; j < n; j++)               // expect conditional
      r[i][j] = r[i - 1][j];
}

void behind_a_member(struct vector *v) {
  for (int i = 0; i < v->n; i++)              // expect parallel
    v->data[i] *= 2;
}

void buffers_change_places(int n, int steps, double *u, double *v) {
  for (int t = 0; t < steps; t++) {           // expect serial
    for (int i = 1; i < n; i++)               // expect conditional
      v[i] = u[i - 1];
    double *old = u;
    u = v;
    v = old;
  }
}

void temporaries(int n, int *a) {
  int t, u;
  for (int i = 0; i < n; i++) {               // expect parallel private=t
    store(&t, i);
    a[i] = t;
  }
  for (int i = 0; i < n; i++)                 // expect parallel private=u
    a[i] = (u = a[i], u * u);
}

int extremes(int n, const int *a) {
  int top = 0, any = 0, bits = 0;
  for (int i = 0; i < n; i++) {               // expect parallel reduction=max:top,||:any,|:bits
    top = a[i] > top ? a[i] : top;
    any = a[i] < 0 || any;
    bits |= a[i];
  }
  return top + any + bits;
}

int rounded_at_each_step(int n, const double *a) {
  int sum = 0;
  for (int i = 0; i < n; i++)                 // expect serial
    sum += a[i];
  return sum;
}

static double get(const struct vector *v, int i) { return v->data[i]; }
static void set(struct vector *v, int i, double x) { v->data[i] = x; }
static int least(int a, int b) { return a < b ? a : b; }

void accessors(struct vector *v, double *restrict a, int n) {
  for (int i = 0; i < n; i++)                 // expect parallel
    a[i] = get(v, i);
  for (int i = 0; i < n; i++)                 // expect parallel
    set(v, i, get(v, i) + 1);
  for (int i = 1; i < n; i++)                 // expect serial
    set(v, i, v->data[i - 1]);
  for (int first = 0; first < n; first += 64) // expect parallel
    for (int i = first; i < least(first + 64, n); i++) // expect parallel
      a[i] = i;
}

void pixels(int w, int h, int *image, size_t n) {
  for (int y = 0; y < h; y++)                 // expect parallel
    for (int x = 0; x < w; x++)               // expect parallel
      for (int c = 0; c < 3; c++)             // expect parallel
        image[(y * w + x) * 3 + c] = y;
  size_t k = 0;
  for (size_t i = 0; i < n; i++) {            // expect parallel linear=k
    image[k++] = 0;
    image[k++] = 1;
  }
}

void two_counters(int n, int *a) {
  for (int i = 0, j = n - 1; i < j; i++, j--) {   // expect parallel
    int t = a[i];
    a[i] = a[j];
    a[j] = t;
  }
  for (int i = 0, j = n - 1; i < j; i++, j--)     // expect serial
    a[i] = a[j - 2];
  for (int i = 0, j = n - 1; i < j; i++, j--)     // expect parallel
    a[i] = a[j - 1];
}

void tables(int n, double f[][3], double *a) {
  static const int move[3] = {-1, 0, 1};
  const int within[] = {0, 3, 1}, beyond[] = {0, 4, 1};
  for (int i = 1; i < n; i++)                 // expect parallel
    for (int k = 0; k < 3; k++)
      f[i + move[k]][k] = 0;
  for (int i = 0; i < n; i++)                 // expect parallel
    for (int k = 0; k < 3; k++)               // expect parallel
      a[4 * i + within[k]] = 0;
  for (int i = 0; i < n; i++)                 // expect serial
    for (int k = 0; k < 3; k++)
      a[4 * i + beyond[k]] = 0;
}

static void scale(int n, double *x, int inc) {
  for (int t = 0; t < n; t++) x[t * inc] *= 2;
}

void strided_callee(int n, int m, double *a) {
  for (int j = 0; j < m; j++)                 // expect parallel
    scale(n, a + j, m);
  for (int i = 0; i < n; i++)                 // expect parallel
    scale(m, a + i * m, 1);
}

static double grid[40][50], other_grid[40][50];

static void smooth_rows(int n, double in[][50], double out[][50]) {
  for (int j = 0; j < 40; j++)                // expect parallel
    for (int i = 1; i < n; i++)               // expect conditional|unknown
      out[j][i] = in[j][i - 1] + in[j][i];
}

void smooth_in_place_and_apart(int n) {
  smooth_rows(n, grid, grid);
  smooth_rows(n, grid, other_grid);
}
