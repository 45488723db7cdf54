#include "runner/vm/reports/symptoms.hpp"

#include <algorithm>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {
namespace {

using Kind = runner::FailureKind;

constexpr std::string_view corrupted = "memory was corrupted";
constexpr std::string_view written_after_free = "write after free[ of memory from {}]";
constexpr std::string_view overrun_of = "overrun[ of memory from {}]";
constexpr std::string_view freed_twice = "double free[ of memory from {}]";
constexpr std::string_view overrun_in = "overrun[ in {}]";
constexpr std::string_view used_after_free = "use after free[ in {}]";
constexpr std::string_view corruption_in = "memory corruption[ in {}]";
constexpr std::string_view broken_list = "list corruption[ in {}]";
constexpr std::string_view stack_overrun = "stack overrun[ in {}]";
constexpr std::string_view beside_vmalloc = "access outside a vmalloc area[ in {}]";

/// The first that fits counts.
constexpr Symptom symptoms[] = {
    // SLUB's checks. The first stack is that of the object's allocation.
    {"BUG ", "Poison overwritten", Kind::corruption, "freed memory was written to",
     written_after_free},
    {"BUG ", "Redzone overwritten", Kind::corruption, "an allocation was overrun", overrun_of},
    {"BUG ", "adding overwritten", Kind::corruption, "an allocation was overrun", overrun_of},
    {"BUG ", "Object already free", Kind::corruption, "memory was freed twice", freed_twice},
    {"BUG ", "Objects remaining", Kind::leak, "the driver has a leak", "leak[ in {}]"},
    {"BUG ", "): ", Kind::corruption, corrupted, corruption_in},
    {"ovcam: overran ", "", Kind::corruption, "the driver wrote too far", overrun_of},
    // Page poisoning. The kernel's stack is that of whoever got the page next.
    {"pagealloc: ", "", Kind::corruption, "freed pages were written to", "write after free"},
    {"ovcam: damaged what was", "", Kind::corruption, "freed memory was written to",
     written_after_free},
    {"ovcam: damaged the page after", "", Kind::corruption, "the driver wrote too far", overrun_of},
    {"ovcam: leaked memory", "", Kind::leak, "the driver has a leak", "leak[ of memory from {}]"},
    {"ovcam: leaked ", "", Kind::leak, "the driver has a leak", ""},
    {"kmemleak: ", "new suspected", Kind::leak, "the kernel found a leak", "leak"},

    {"BUG: KASAN: ", "use-after-free", Kind::corruption, corrupted, used_after_free},
    {"BUG: KASAN: ", "out-of-bounds", Kind::corruption, corrupted, overrun_in},
    {"BUG: KASAN: ", "", Kind::corruption, corrupted, corruption_in},
    {"BUG: KFENCE: ", "", Kind::corruption, corrupted, corruption_in},
    {"BUG: Bad page ", "", Kind::corruption, corrupted, corruption_in},
    {"Slab corruption", "", Kind::corruption, corrupted, corruption_in},
    {"Corrupted low memory", "", Kind::corruption, corrupted, corruption_in},
    {"", "Corrupted page table", Kind::corruption, corrupted, corruption_in, true},
    {"list_add ", "corruption", Kind::corruption, corrupted, broken_list, true},
    {"list_add double add", "", Kind::corruption, corrupted, broken_list, true},
    {"list_del corruption", "", Kind::corruption, corrupted, broken_list, true},
    {"refcount_t: ", "use-after-free", Kind::corruption, corrupted, used_after_free, true},
    {"", "detected buffer overflow", Kind::corruption, corrupted, overrun_in, true},
    {"memcpy: detected field-spanning", "", Kind::corruption, corrupted, overrun_in, true},
    {"usercopy: Kernel memory", "", Kind::corruption, corrupted, overrun_in, true},
    {"UBSAN: array-index-out-of-bounds", "", Kind::corruption,
     "the kernel found undefined behaviour", overrun_in},
    {"Kernel panic", "stack is corrupted", Kind::corruption, "the kernel panicked", stack_overrun},
    {"Kernel panic", "corrupted stack end", Kind::corruption, "the kernel panicked", stack_overrun},
    // A pointer that was read from freed memory is SLUB's or the page allocator's poison.
    {"", "address 0x6b6b6b6b6b6b", Kind::corruption, "the kernel oopsed", used_after_free, true},
    {"", "address 0xaaaaaaaaaaaa", Kind::corruption, "the kernel oopsed", used_after_free, true},
    {"", "address 0xdead00000000", Kind::corruption, "the kernel oopsed", broken_list, true},
    // With nokaslr, vmalloc areas lie here under four and under five levels of page tables.
    {"BUG: unable to handle page fault", "address: ffffc9", Kind::corruption,
     "the kernel hit a bug", beside_vmalloc, true},
    {"BUG: unable to handle page fault", "address: ffa0", Kind::corruption, "the kernel hit a bug",
     beside_vmalloc, true},

    {"WARNING: ", "", Kind::warning, "the kernel warned", "warning[ in {}]"},
    {"UBSAN: ", "", Kind::warning, "the kernel found undefined behaviour",
     "undefined behaviour[ in {}]"},
    {"BUG: scheduling while atomic", "", Kind::warning, "the kernel hit a bug",
     "sleep in atomic context[ in {}]"},
    {"BUG: sleeping function", "", Kind::warning, "the kernel hit a bug",
     "sleep in atomic context[ in {}]"},
    {"BUG: kernel NULL pointer", "", Kind::crash, "the kernel hit a bug",
     "null pointer dereference[ in {}]", true},
    {"BUG: ", "", Kind::crash, "the kernel hit a bug", "kernel bug[ in {}]", true},
    {"kernel BUG at ", "", Kind::crash, "the kernel hit a bug", "kernel bug[ in {}]", true},
    // With KASAN, it is the shadow of a null pointer that faults.
    {"", "non-canonical address 0xdffffc0000000", Kind::crash, "the kernel oopsed",
     "null pointer dereference[ in {}]"},
    {"", ": 0000 [#", Kind::crash, "the kernel oopsed", "oops[ in {}]"},
    {"Oops: ", "", Kind::crash, "the kernel oopsed", "oops[ in {}]"},
    {"general protection fault", "", Kind::crash, "the kernel oopsed", "oops[ in {}]"},

    {"INFO: task ", " for more than ", Kind::hang, "a task hung in the kernel",
     "hung task[ in {}]"},
    {"watchdog: BUG: ", "", Kind::hang, "the kernel locked up", "frozen[ in {}]"},
    {"rcu: INFO: ", "stall", Kind::hang, "the kernel locked up", "frozen[ in {}]"},
    {"Kernel panic", "", Kind::crash, "the kernel panicked", "panic[ in {}]"},
};

constexpr Taint taints[] = {
    {4, 'M', Kind::crash, "a machine check"},
    {5, 'B', Kind::corruption, "a bad page or slab object"},
    {7, 'D', Kind::crash, "an oops"},
    {9, 'W', Kind::warning, "a warning"},
    {14, 'L', Kind::hang, "a lockup"},
};

}  // namespace

const Symptom* symptom_in(std::string_view message) {
  const auto* found = std::ranges::find_if(symptoms, [message](const Symptom& symptom) {
    return message.starts_with(symptom.start) && has_text(message, symptom.text);
  });
  return found != std::end(symptoms) ? found : nullptr;
}

std::vector<Taint> serious_taints(std::uint64_t flags) {
  std::vector<Taint> found;
  std::ranges::copy_if(taints, std::back_inserter(found),
                       [flags](const Taint& taint) { return (flags >> taint.bit & 1) != 0; });
  return found;
}

}  // namespace ovcam::vm
