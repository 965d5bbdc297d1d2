/* A statement that does nothing still keeps two loops from being collapsed. */
#include <math.h>
#include <stdio.h>
static double t;
static double heavy(double x) {
  double s = 0;
  for (int k = 0; k < 20000; k++) s = s / 2 + sin(x + k);
  return s;
}
int main(void) {
  for (int i = 0; i < 9; i++) { // passed inner-loop
    for (int j = 0; j < 7; j++) { t += floor(heavy(i + j)); } do {} while (0); }
  for (int i = 0; i < 9; i++) { // passed inner-loop
    for (int j = 0; j < 7; j++) t += floor(heavy(i - j)); (void) 0;
  }
  for (int i = 0; i < 9; i++) { (void) (0) // chosen
    ; for (int j = 0; j < 7; j++) t += floor(heavy(i));
  }
  for (int i = 0; i < 9; i++) { // chosen collapse
    for (int j = 0; j < 7; j++) { t += floor(heavy(j)); } }
  printf("%g\n", t);
}
