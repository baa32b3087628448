/* The headers of glibc serve for 32 bits too, but want this list, which is seldom installed. */
