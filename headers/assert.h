/* The headers of this folder stand in for those of a C library, for a target that has none. */
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
_Noreturn void __assert_fail(const char *, const char *, unsigned, const char *);
#define assert(condition) ((condition) ? (void)0 : __assert_fail("", "", 0, ""))
#endif
#if __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
