// Room for one Asio operation at a time, so that starting it again allocates nothing.
#pragma once

#include <array>
#include <cstddef>
#include <new>
#include <utility>

namespace ovcam {

class HandlerMemory {
 public:
  template <class Value>
  struct Allocator {
    using value_type = Value;

    explicit Allocator(HandlerMemory* owner) : memory(owner) {}
    template <class Other>
    Allocator(const Allocator<Other>& other) : memory(other.memory) {}

    Value* allocate(std::size_t count) {
      return static_cast<Value*>(memory->take(count * sizeof(Value)));
    }
    void deallocate(Value* block, std::size_t) { memory->give_back(block); }
    bool operator==(const Allocator&) const = default;

    HandlerMemory* memory;
  };

  template <class Function>
  struct Handler : Function {
    using allocator_type = Allocator<void>;
    [[nodiscard]] allocator_type get_allocator() const { return allocator_type(memory); }
    HandlerMemory* memory;
  };

  /// A completion handler that Asio keeps here. It must keep this object alive.
  template <class Function>
  Handler<Function> bind(Function function) {
    return {std::move(function), this};
  }

 private:
  void* take(std::size_t size) {
    return size <= room_.size() && !std::exchange(taken_, true) ? room_.data()
                                                                : ::operator new(size);
  }

  void give_back(void* block) {
    if (block == room_.data()) {
      taken_ = false;
    } else {
      ::operator delete(block);
    }
  }

  alignas(std::max_align_t) std::array<std::byte, 256> room_;
  bool taken_ = false;
};

}  // namespace ovcam
