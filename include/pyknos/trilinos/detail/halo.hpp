#pragma once

#include <pyknos/core/detail/copy_rows.hpp>
#include <pyknos/graph/detail/permutation.hpp>
#include <pyknos/solvers/detail/vectors/to_device.hpp>

#include <Tpetra_Distributor.hpp>

#include <memory>

namespace pyknos::detail {

/// Fetches a rank's ghosts, which are the elements that it reads and other ranks own. It sends the messages of a
/// Tpetra::Import, through Tpetra. Unlike a Tpetra::MultiVector it takes any scalar type and any order of the elements,
/// and does not copy the rank's own ones. The ghosts come in the order of the plan's remote indices.
template <class T, class Device>
class Halo {
 public:
  /// A null plan has no ghosts. `order` is that of the elements of x.
  template <class Import>
  explicit Halo(const Import* plan, const Permutation& order = {}) {
    if (plan == nullptr) return;
    const auto exports = plan->getExportLIDs();
    wanted_ = to_device<std::uint32_t, Device>("pyknos::halo", exports.size(),
                                               [&](std::int64_t i) { return order.inner(exports[i]); });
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
    CopyRows<T>{{sent_.elements(), count, vectors_, vectors_, 1}, x, nullptr, wanted_.data()}.template run<Device>(
        "pyknos::gather");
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

  /// Waits for the ghosts, and copies them to their places in some vectors, which begin after the rank's own elements.
  void end(const Vectors<T>& tail) {
    CopyRows<T>{{tail.data, size_, vectors_, tail.stride, tail.vector_stride}, end()}.template run<Device>(
        "pyknos::gather");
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
