#include "support/open_files.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam {

void reserve_standard_descriptors() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(number, F_GETFD) < 0) {
      ::open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

void require_descriptors(int more) {
  constexpr int for_any_subcommand = 28;
  // Descriptors get the lowest free numbers, and the limit is on those.
  long needed = 0;
  for (int wanted = for_any_subcommand + more; wanted > 0; ++needed) {
    wanted -= ::fcntl(static_cast<int>(needed), F_GETFD) < 0 ? 1 : 0;
  }
  if (const long limit = ::sysconf(_SC_OPEN_MAX); limit < needed) {
    throw InputError(fmt::format(
        "too few file descriptors: the limit on open files is {}, and this needs at least {}; "
        "raise it with `ulimit -n`",
        limit, needed));
  }
}

FileDescriptor duplicate_descriptor(int descriptor, int lowest) {
  FileDescriptor duplicate(::fcntl(descriptor, F_DUPFD_CLOEXEC, lowest));
  if (!duplicate) {
    // EINVAL says that `lowest` itself is past the limit.
    throw std::system_error(errno == EINVAL ? EMFILE : errno, std::generic_category(),
                            "cannot duplicate a file descriptor");
  }
  return duplicate;
}

}  // namespace ovcam
