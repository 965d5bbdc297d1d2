/* The same loop is parallel or not, depending on what its pointers promise. */

void scale(int n, double *y, const double *x, double factor)
{
#pragma depana expect conditional
    for (int i = 0; i < n; i++)
        y[i] = factor * x[i];
}

void scale_restrict(int n, double *restrict y, const double *restrict x, double factor)
{
#pragma depana expect parallel
    for (int i = 0; i < n; i++)
        y[i] = factor * x[i];
}

double dot(int n, const double *x, const double *y)
{
    double sum = 0;
#pragma depana expect parallel reduction=+:sum
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}
