// The C++ library reads this flag, which glibc has only from 2.32. Zero is always safe: there may be other threads.
extern "C" {
char __libc_single_threaded = 0;
}
