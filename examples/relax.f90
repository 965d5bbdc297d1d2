! Two ways to smooth a grid. They differ only in where the new values go.

subroutine relax(a, n, m)
  integer :: n, m, i, j
  real :: a(n, m)
  do j = 2, m
    do i = 1, n - 1
      a(i, j) = 0.5 * (a(i, j) + a(i + 1, j - 1))
    end do
  end do
end subroutine

subroutine smooth(a, b, n, m, change)
  integer :: n, m, i, j
  real :: a(n, m), b(n, m), change, mean
  change = 0
  do j = 2, m
    do i = 1, n - 1
      mean = 0.5 * (a(i, j) + a(i + 1, j - 1))
      change = max(change, abs(mean - a(i, j)))
      b(i, j) = mean
    end do
  end do
end subroutine
