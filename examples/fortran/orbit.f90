! Kepler's equation from Fortran:
!
!     cc -O2 -DKEPLER_EXPORT -c -x c generated/include/kepler.h
!     gfortran examples/fortran/orbit.f90 kepler.o -o orbit && ./orbit
program orbit
    use, intrinsic :: iso_c_binding, only: c_double, c_size_t
    implicit none

    interface
        pure real(c_double) function kepler_solve(m, e) bind(c)
            import :: c_double
            real(c_double), value :: m, e
        end function

        pure subroutine kepler_solve_slice(m, e, anomaly, n) bind(c)
            import :: c_double, c_size_t
            real(c_double), intent(in) :: m(*), e(*)
            real(c_double), intent(out) :: anomaly(*)
            integer(c_size_t), value :: n
        end subroutine
    end interface

    real(c_double) :: m(3) = [0d0, 2d0, -40d0], e(3) = [1d0, 0.5d0, 0.999d0], anomaly(3)

    print '(a, f17.15)', 'M = 1 gives E = ', kepler_solve(1d0, 0.5d0)

    call kepler_solve_slice(m, e, anomaly, size(m, kind=c_size_t))
    print '(3f20.14)', anomaly
    if (.not. all(abs(anomaly - e * sin(anomaly) - m) < 1d-13)) error stop 'not a root'
end program
