// SPDX-License-Identifier: MIT OR GPL-2.0-only
// A module that misbehaves on demand: echo oops >/sys/module/trouble/parameters/now
#include <linux/completion.h>
#include <linux/module.h>

static bool warn_at_exit;
module_param(warn_at_exit, bool, 0600);

static int* volatile nowhere;

static int misbehave(const char* how, const struct kernel_param* parameter) {
  static DECLARE_COMPLETION(never);

  if (sysfs_streq(how, "oops")) {
    *nowhere = 1;
  } else if (sysfs_streq(how, "hang")) {
    wait_for_completion(&never);
  }
  return -EINVAL;
}
module_param_call(now, misbehave, NULL, NULL, 0200);

static void __exit trouble_exit(void) {
  WARN(warn_at_exit, "trouble on the way out\n");
}
module_exit(trouble_exit);

MODULE_DESCRIPTION("Misbehaves on demand");
MODULE_LICENSE("Dual MIT/GPL");
