! Loops that fill a plane for a serial sweep. Model-labelled.
module sweeps
  integer, parameter :: n = 200
  real(8) :: weight(n, n), costly(n, n), apart(n, n), u(n, n)
contains
  subroutine weigh(t)
    integer, intent(in) :: t
    do j = 1, n  ! passed handover
      do i = 1, n
        weight(i, j) = 0.001d0*mod(i + j + t, 7)
      end do
    end do
  end subroutine

  subroutine sweep(w, c)
    real(8), intent(in) :: w(n, n), c(n, n)
    do j = 2, n  ! passed serial
      do i = 2, n
        u(i, j) = w(i, j)*u(i - 1, j) + c(i, j)*u(i, j - 1) + 1
      end do
    end do
  end subroutine
end module

program relax
  use sweeps
  integer :: t
  do t = 1, 20
    call weigh(t)
    do j = 1, n  ! chosen
      do i = 1, n
        costly(i, j) = 0.3d0*sin(0.1d0*i*t)*cos(0.2d0*j)*exp(-0.001d0*i*j)
      end do
    end do
    do j = 1, n  ! chosen
      do i = 1, n
        apart(i, j) = 0.001d0*mod(i + j + t, 7)
      end do
    end do
    call sweep(weight, costly)
  end do
  print '(2es14.6)', u(n, n), apart(n, n)
end program
