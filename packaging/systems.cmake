# The libraries on each system. The names in capitals are also those of the templates.
#
#   built_shared  the shared library, as cargo names it
#   loaded        the file that a program looks for when it starts
#   installed     the file that holds the shared library once it is installed
#   LINKED        the file that the linker is given for it
#   SONAME        the name that the shared library carries
#   STATIC        the static library
#   STATIC_LIBS   what that needs, from rustc's --print native-static-libs, and the flag that
#                 drops the code that a program never calls
#
# The number in `loaded` rises when a C function goes or changes, here and in the Makefile.
set(STATIC libcvd.a)
if(WIN32)
  set(built_shared cvd.dll)
  set(loaded cvd.dll)
  set(installed cvd.dll)
  set(SONAME "")
  set(STATIC_LIBS "-lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp")
  if(MINGW)
    set(LINKED libcvd.dll.a)
    string(APPEND STATIC_LIBS " -Wl,--gc-sections")
  else()
    set(LINKED cvd.dll.lib)
    set(STATIC cvd.lib)
    string(REGEX REPLACE "-l([^ ]+)" "\\1.lib" STATIC_LIBS "${STATIC_LIBS}")
  endif()
elseif(APPLE)
  set(built_shared libcvd.dylib)
  set(loaded libcvd.1.dylib)
  set(installed libcvd.${VERSION}.dylib)
  set(LINKED ${built_shared})
  set(SONAME @rpath/${loaded})
  set(STATIC_LIBS "-liconv -Wl,-dead_strip")
else()
  set(built_shared libcvd.so)
  set(loaded libcvd.so.1)
  set(installed libcvd.so.${VERSION})
  set(LINKED ${built_shared})
  set(SONAME ${loaded})
  set(STATIC_LIBS "-pthread -ldl -lm -Wl,--gc-sections")
endif()
