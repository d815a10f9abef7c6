@LIBRARY@: plugin.c resolint.h
	@COMPILER@ -O2 -g -Wall -Wextra -shared -fPIC plugin.c -o $@
