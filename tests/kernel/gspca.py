"""Linux's gspca driver, with bugs planted in it.

A planted bug acts only while `BUG_IS("name")`, so one build serves many tests. Choose one with
`--param gspca_main.bug=name`, or in the guest by writing its name to PARAMETER.
"""

import linux_driver

PARAMETER = "/sys/module/gspca_main/parameters/bug"
KBUILD = """obj-m := gspca_main.o gspca_ov519.o
gspca_main-y := gspca.o autogain_functions.o
gspca_ov519-y := ov519.o
ccflags-y := -g
"""
ENDINGS = {
    "gspca.h": "extern char planted_bug[64];\n"
               "#define BUG_IS(name) sysfs_streq(planted_bug, name)\n",
    "gspca.c": "char planted_bug[64];\nEXPORT_SYMBOL(planted_bug);\n"
               "module_param_string(bug, planted_bug, sizeof planted_bug, 0644);\n",
}

Edit = linux_driver.Edit
build = linux_driver.Source("gspca", ("gspca_main", "gspca_ov519"), KBUILD, ENDINGS).build
