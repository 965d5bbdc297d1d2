program driver
  use kernels
  implicit none
  integer :: n, i, k, t, top, total, bins(7)
  integer, allocatable :: a(:), b(:, :)
  logical :: odd
  do n = 0, 200, 100
    a = [(mod(37 * i, 101), i = 1, 2 * n + 2)]
    b = reshape([(mod(i, 13), i = 1, n * n)], [n, n])
    t = -1; top = -1; total = 0; bins = 0; odd = .false.; k = 0
    call calls(a, n)
    call halves(a, n)
    call work_array(b, n)
    call last_value(a, n, t)
    print *, t
    call folds(a, n, total, top, odd)
    call histogram(a, n, bins)
    call open_histogram(a, n, bins)
    call last_index(a, n, i)
    call set_once(a, n, t)
    call stepping(a, n, k)
    call shifted(a, n, 1)
    call shifted(a, n, n)
    call own_bound(a, n)
    call rows(b, n)
    print *, a, sum(b * b / 7), t, top, total, bins, odd, i, k
  end do
end program
