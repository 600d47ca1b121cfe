# Looks for libzfp, and sets zfp_is_usable.

find_path(ZFP_INCLUDE_DIR zfp.h)
find_library(ZFP_LIBRARY zfp)
set(zfp_is_usable OFF)
if(ZFP_INCLUDE_DIR AND ZFP_LIBRARY)
  file(STRINGS ${ZFP_INCLUDE_DIR}/zfp.h reversible_mode REGEX zfp_stream_set_reversible)
  if(reversible_mode)
    set(zfp_is_usable ON)
  else()
    message(WARNING "Pyknos is built without ZFP: the libzfp in ${ZFP_INCLUDE_DIR} is older than 0.5.5, which brought "
                    "the lossless mode")
  endif()
endif()
