#pragma once

#include <pyknos/core/detail/vectors.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

#include <Tpetra_Distributor.hpp>

#include <memory>

namespace pyknos::detail {

/// to[k][i] = from[k][places[i]], where null places are the identity.
template <class T>
struct GatherElements {
  Vectors<T> to;
  Vectors<const T> from;
  const std::uint32_t* places = nullptr;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    for (std::int64_t k = 0; k < to.count; ++k) to[k][i] = from[k][places == nullptr ? i : places[i]];
  }
};

template <class Device, class T>
void gather(const GatherElements<T>& copy) {
  Kokkos::parallel_for(kernel_name("pyknos::gather"), over<Device>(copy.to.length), copy);
}

template <class Device, class T>
Kokkos::View<T*, Device> on_device(const std::vector<T>& numbers, const char* label) {
  Kokkos::View<T*, Device> view(uninitialised(label), numbers.size());
  Kokkos::deep_copy(view, Kokkos::View<const T*, Kokkos::HostSpace>(numbers.data(), numbers.size()));
  return view;
}

/// Fetches a rank's ghosts, which are the elements that it reads and other ranks own. It sends the messages of a
/// Tpetra::Import, through Tpetra. Unlike a Tpetra::MultiVector it takes any scalar type and any order of the elements,
/// and does not copy the rank's own ones. The ghosts come in the order of the plan's remote indices.
template <class T, class Device>
class Halo {
 public:
  /// A null plan has no ghosts. `places` has the element of x for each index of the plan's source map, or is null if
  /// that is the same.
  template <class Import>
  explicit Halo(const Import* plan, const std::uint32_t* places = nullptr) {
    if (plan == nullptr) return;
    std::vector<std::uint32_t> wanted;
    for (const auto index : plan->getExportLIDs()) wanted.push_back(places == nullptr ? index : places[index]);
    wanted_ = on_device<Device>(wanted, "pyknos::halo");
    size_ = static_cast<std::int64_t>(plan->getNumRemoteIDs());
    distributor_ = std::make_shared<Tpetra::Distributor>(plan->getDistributor());
    if (distributor_->getPlan().getIndicesTo().is_null()) {  // Otherwise Tpetra can only send with blocking calls.
      const auto parameters = Teuchos::parameterList();
      parameters->set("Send type", "Isend");
      distributor_->setParameterList(parameters);
    }
  }

  std::int64_t size() const { return size_; }

  /// Sends what the other ranks need of x, and returns without waiting for them.
  void begin(const Vectors<const T>& x) {
    vectors_ = x.count;
    if (!distributor_) return;
    const auto count = static_cast<std::int64_t>(wanted_.size());
    sent_.resize(count * vectors_);
    received_.resize(size_ * vectors_);
    gather<Device, T>({{sent_.elements(), count, vectors_, vectors_, 1}, x, wanted_.data()});
    Kokkos::deep_copy(sent_.host, sent_.device);
    distributor_->doPosts(typename Message::Host::const_type(sent_.host), vectors_ * parts_of<T>, received_.host);
  }

  /// Waits for the ghosts, which last until the next call.
  Vectors<const T> end() {
    if (distributor_) {
      distributor_->doWaits();
      Kokkos::deep_copy(received_.device, received_.host);
    }
    return {received_.elements(), size_, vectors_, vectors_, 1};
  }

  /// The same, but it copies them to their places in some vectors, which begin after the rank's own elements.
  void end(const Vectors<T>& tail) {
    gather<Device, T>({{tail.data, size_, vectors_, tail.stride, tail.vector_stride}, end()});
  }

 private:
  /// MPI reads and writes the host's memory, which is the device's own on a CPU.
  struct Message {
    using Host = Kokkos::View<Real<T>*, Kokkos::HostSpace>;

    void resize(std::size_t count) {
      if (device.size() == count * parts_of<T>) return;
      device = decltype(device)(uninitialised("pyknos::halo"), count * parts_of<T>);
      host = Kokkos::create_mirror_view(Kokkos::HostSpace(), device);
    }
    T* elements() const { return reinterpret_cast<T*>(device.data()); }

    Kokkos::View<Real<T>*, Device> device;
    Host host;
  };

  std::shared_ptr<Tpetra::Distributor> distributor_;  ///< A copy, so that no other operator's messages are in it.
  Kokkos::View<std::uint32_t*, Device> wanted_;
  std::int64_t size_ = 0, vectors_ = 0;
  Message sent_, received_;
};

}  // namespace pyknos::detail
