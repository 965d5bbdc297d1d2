! Everyday loops that need one fact or another. Model-labelled.

module ordinary
  implicit none
  type :: grid
    integer :: n, offset
    real :: total
    real, allocatable :: cell(:)
  end type
contains
  subroutine copy(n, from, to)
    integer :: n, i
    real :: from(n), to(n)
    if (n < 1) return
    do i = 1, n                        ! expect parallel
      to(i) = from(i)
    end do
  end subroutine

  subroutine columns_by_their_first_element(a, n, m)
    integer :: n, m, j
    real :: a(n, m), w(n)
    do j = 1, m                        ! expect parallel private=w
      call copy(n, a(1, j), w)
      call copy(n, w, a(1, j))
    end do
  end subroutine

  subroutine columns_that_may_be_too_long(a, lda, n, m)
    integer :: lda, n, m, j
    real :: a(lda, *), w(n)
    w = 1
    do j = 1, m                        ! expect conditional
      call copy(n, w, a(1, j))
    end do
  end subroutine

  subroutine sign_of(x, s)
    real, intent(in) :: x
    real :: s
    if (x > 0) then
      s = 1
    else
      s = -1
    end if
  end subroutine

  subroutine result_through_an_argument(a)
    real :: a(:), s
    integer :: i
    do i = 1, size(a)                  ! expect parallel private=s
      call sign_of(a(i), s)
      a(i) = s * a(i)
    end do
  end subroutine

  integer function at(i, j, n)
    integer, intent(in) :: i, j, n
    at = i + (j - 1)*n
  end function

  subroutine subscript_from_a_function(a, n, m)
    integer :: n, m, i, j
    real :: a(*)
    do j = 1, m                        ! expect parallel
      do i = 1, n                      ! expect parallel
        a(at(i, j, n)) = 0
      end do
    end do
  end subroutine

  recursive subroutine halve(v, depth)
    real :: v
    integer :: depth
    v = v / 2
    if (depth > 0) call halve(v, depth - 1)
  end subroutine

  subroutine recursion_on_one_element(a)
    real :: a(:)
    integer :: i
    do i = lbound(a, 1), ubound(a, 1)  ! expect parallel
      call halve(a(i), 3)
    end do
  end subroutine

  subroutine allocated_work_array(a, n, m)
    integer :: n, m, i, j
    real :: a(n, m)
    real, allocatable :: w(:)
    allocate (w(n))
    do j = 1, m                        ! expect parallel private=w
      do i = 1, n                      ! expect parallel
        w(i) = a(i, j)
      end do
      a(:, j) = 2 * w(:)
    end do
  end subroutine

  subroutine work_array_with_a_recurrence(a, n, m)
    integer :: n, m, i, j
    real :: a(n, m), w(n)
    do j = 1, m                        ! expect parallel private=w
      w(1) = a(1, j)
      do i = 2, n                      ! expect serial
        w(i) = w(i - 1) + a(i, j)
      end do
      do i = n, 1, -1                  ! expect parallel
        a(i, j) = w(i)
      end do
    end do
  end subroutine

  subroutine temporary_under_one_flag(a, flag)
    real :: a(:), t
    logical :: flag
    integer :: i
    do i = 1, size(a)                  ! expect parallel private=t
      if (flag) t = a(i)
      a(i) = 0
      if (flag) a(i) = t
    end do
  end subroutine

  subroutine components(g)
    type(grid) :: g
    integer :: i
    do i = 1, g%n                      ! expect parallel
      g%cell(i + g%n) = g%cell(i)
    end do
    do i = 1, g%n                      ! expect parallel reduction=+:g%total
      g%total = g%total + g%cell(i)
    end do
    do i = 1, g%n                      ! expect conditional
      g%cell(i + g%offset) = g%cell(i)
    end do
  end subroutine

  subroutine pointer_to_a_column(a, n)
    integer :: n, j
    real, target :: a(n, n)
    real, pointer :: p(:)
    do j = 1, n                        ! expect parallel private=p
      p => a(:, j)
      p = 0
    end do
    do j = 2, n                        ! expect serial|unknown
      p => a(:, j)
      p = a(:, j - 1)
    end do
  end subroutine

  subroutine three_dimensions_in_one(a, nx, ny, nz)
    integer :: nx, ny, nz, i, j, k
    real :: a(0:*)
    do k = 0, nz - 1                   ! expect parallel
      do j = 1, ny                     ! expect parallel
        do i = 1, nx                   ! expect parallel
          a((k*(ny + 2) + j)*(nx + 2) + i) = 0
        end do
      end do
    end do
    do k = 0, nz - 1                   ! expect parallel
      do i = 1, nx*ny                  ! expect parallel
        a(k*nx*ny + i) = 0
      end do
    end do
    do k = 0, nz - 1                   ! expect parallel
      do i = k*nx + 1, (k + 1)*nx      ! expect parallel
        a(i) = 0
      end do
    end do
    do k = 0, nz - 1                   ! expect serial
      do i = 0, nx                     ! expect parallel
        a(k*nx + i) = k
      end do
    end do
  end subroutine

  subroutine counter_through_two_loops(a, n, m)
    integer :: n, m, i, j, k
    real :: a(*)
    k = 0
    do j = 1, m                        ! expect parallel linear=k
      do i = 1, n                      ! expect parallel linear=k
        k = k + 1
        a(k) = i
      end do
    end do
  end subroutine

  subroutine counted_while(a, n)
    integer :: n, i
    real :: a(n)
    i = n
    do while (i >= 1)                  ! expect parallel
      a(i) = 0
      i = i - 2
    end do
    do while (a(1) > 1)                ! expect serial
      a(1) = a(1) / 2
    end do
  end subroutine

  subroutine argument_checks(x, n, inc)
    integer :: n, inc, i, info
    real :: x(*)
    info = 0
    if (n < 0) then
      info = 1
    else if (inc == 0) then
      info = 2
    end if
    if (info /= 0) return
    do i = 0, n - 1                    ! expect parallel
      x(1 + i*inc) = i
    end do
  end subroutine

  subroutine branch_on_data(d, n)
    integer :: n, i, j, k
    real :: d(n, n)
    do k = 1, n                        ! expect serial
      do j = 1, n                      ! expect serial
        do i = 1, n                    ! expect serial
          if (d(i, j) >= d(i, k) + d(k, j)) d(i, j) = d(i, k) + d(k, j)
        end do
      end do
    end do
  end subroutine

  subroutine short_loops_are_no_condition(a, n)
    integer :: n, i
    real :: a(*)
    do i = 1, n                        ! expect serial
      a(i + 10) = a(i)
    end do
    do i = 1, min(n, 100)              ! expect serial
      a(i + 10) = a(i)
    end do
  end subroutine
end module

subroutine scale(n, factor, x, inc, verbose)
  integer :: n, inc, i, rest
  real :: factor, x(*)
  logical :: verbose
  if (verbose) print *, n
  if (n <= 0) return
  if (inc == 1) then
    rest = mod(n, 2)
    if (rest == 1) x(1) = factor * x(1)
    do i = rest + 1, n, 2              ! expect parallel
      x(i) = factor * x(i)
      x(i + 1) = factor * x(i + 1)
    end do
  else
    do i = 0, n - 1                    ! expect conditional
      x(1 + i*inc) = factor * x(1 + i*inc)
    end do
  end if
end subroutine

subroutine switches_decided_by_the_call(a, n, m)
  integer :: n, m, j
  real :: a(n, m)
  if (n < 1) return
  do j = 1, m                          ! expect parallel
    call scale(n, 2.0, a(1, j), 1, .false.)
  end do
  do j = 1, m                          ! expect serial|unknown
    call scale(n, 2.0, a(1, j), 1, .true.)
  end do
  do j = 1, m - 1                      ! expect serial|unknown
    call scale(n, 2.0, a(1, j), 2, .false.)
  end do
  do j = 1, m - 1                      ! expect serial|unknown
    call scale(n + 1, 2.0, a(1, j), 1, .false.)
  end do
end subroutine

subroutine clear_half(v, n)
  integer :: n
  real :: v(n/2)
  v = 0
end subroutine

subroutine half_cleared(a, n, m)
  integer :: n, m, j
  real :: a(n, m), w(n)
  w = 1
  do j = 1, m                          ! expect serial|unknown
    call clear_half(w, n)
    a(:, j) = w
    w(n) = j
  end do
end subroutine

subroutine give_up
  stop 1
end subroutine

subroutine blocks_and_guards(a, b, mask, n, nb, k, top, ok)
  integer :: n, nb, k, i, first
  real :: a(*), b(nb, *), top, change
  logical :: mask(n), ok
  do first = 1, n, nb                  ! expect parallel
    b(:, (first - 1)/nb + 1) = 0
  end do
  do first = 1, n, nb                  ! expect serial
    a(first:min(first + nb, n)) = first
  end do
  do i = 1, n                          ! expect parallel reduction=max:top,.and.:ok
    if (mask(i) .and. a(i) > top) top = a(i)
    ok = ok .and. mask(i)
  end do
  do i = 1, n                          ! expect parallel reduction=max:top
    if (abs(a(i)) <= top) cycle
    top = abs(a(i))
  end do
  do i = 1, n                          ! expect parallel
    a(mod(i, n) + 1) = i
  end do
  do i = 0, n                          ! expect serial
    a(mod(i, n) + 1) = i
  end do
  do i = 1, n                          ! expect parallel private=change
    do                                 ! expect serial
      change = a(i) / 2
      a(i) = a(i) - change
      if (change < 1) exit
    end do
    a(i) = change
  end do
  if (k < n) call give_up
  do i = 1, n                          ! expect parallel
    a(i + k) = a(i)
  end do
end subroutine

subroutine block_bounds(block, length, n, first, last)
  integer :: block, length, n, first, last
  first = (block - 1)*length + 1
  last = min(block*length, n)
end subroutine

subroutine blocks_from_a_subroutine(a, n, length, blocks)
  integer :: n, length, blocks, b, first, last
  real :: a(*)
  do b = 1, blocks                     ! expect parallel private=first,last
    call block_bounds(b, length, n, first, last)
    a(first:last) = 0
  end do
end subroutine

subroutine constant_offsets(a, n)
  integer, parameter :: within(0:2) = [0, 3, 1], beyond(3) = (/ 0, 2*2, 1 /)
  integer :: n, i, k
  real :: a(*)
  do i = 1, n                          ! expect parallel
    a(4*i + within(1)) = a(4*i + within(0))
  end do
  do i = 1, n                          ! expect serial
    a(4*i + beyond(2)) = a(4*i + beyond(1))
  end do
  do i = 1, n                          ! expect parallel
    do k = 0, 2                        ! expect parallel
      a(4*i + within(k)) = 0
    end do
  end do
end subroutine

subroutine masks_that_leave_nothing_out(a, b, n, m)
  integer :: n, m, j
  real :: a(n, m), b(n, m), w(n)
  do j = 1, m                          ! expect parallel private=w
    where (a(:, j) > 1)
      w = sqrt(a(:, j))
    elsewhere (a(:, j) > 0)
      w = a(:, j)
    elsewhere
      w = 0
    end where
    b(:, j) = w
  end do
end subroutine
