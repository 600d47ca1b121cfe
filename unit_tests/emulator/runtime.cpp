// The part of the CUDA runtime that Kokkos calls, on top of the interpreter. With this library in LD_PRELOAD, a program
// that nvcc has built finds one device, and runs its kernels there, each to its end before the launch returns.
//
// The reductions of Kokkos 3.4 have races of their own, in shared memory and in Kokkos's scratch allocations. So races
// are not looked for in either place. Pyknos's reductions use no shared memory of their own.
//
// If PYKNOS_EMULATOR_LOG names a file, each launch appends a line of JSON with its counts, and so does each call that
// would make the host wait for a GPU.
#include "device.hpp"
#include "fat_binary.hpp"

#include <cuda_runtime_api.h>
#include <cxxabi.h>
#include <nlohmann/json.hpp>

#include <cstring>
#include <deque>
#include <fstream>
#include <iostream>
#include <mutex>
#include <optional>

namespace pyknos::emulator {
namespace {

struct Object {
  const void* wrapper;
  std::optional<Module> module{};
};

/// A kernel or a variable.
struct Symbol {
  Object* object;
  std::string name;
};

struct Runtime {
  Module& module_of(const Symbol& symbol) {
    if (!symbol.object->module) symbol.object->module.emplace(ptx_of(symbol.object->wrapper), device.memory);
    return *symbol.object->module;
  }

  const Kernel& kernel(const void* on_host) { return module_of(symbols.at(on_host)).kernel(symbols.at(on_host).name); }

  std::mutex mutex;
  Device device;
  std::deque<Object> objects;
  std::map<const void*, Symbol> symbols;  ///< By the address that stands for each on the host.
};

std::string demangled(const std::string& name) {
  const std::unique_ptr<char, void (*)(void*)> text(abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr),
                                                    std::free);
  return text ? text.get() : name;
}

/// Runs the body of a call. A fault ends the program, since Kokkos does not look for the errors of every launch.
cudaError_t call(const std::function<void(Runtime&)>& f, const void* kernel = nullptr) {
  static Runtime& runtime = *new Runtime();  // Static objects may free device memory until the very end.
  const std::lock_guard lock(runtime.mutex);
  try {
    f(runtime);
  } catch (const std::bad_alloc&) {
    return cudaErrorMemoryAllocation;
  } catch (const std::exception& error) {
    std::cerr << "emulator: " << error.what() << '\n';
    if (kernel != nullptr) std::cerr << "  in " << demangled(runtime.symbols.at(kernel).name) << '\n';
    std::abort();
  }
  return cudaSuccess;
}

Word address_of(const void* pointer) { return reinterpret_cast<Word>(pointer); }

cudaError_t allocate(void** pointer, std::size_t bytes, Reach reach) {
  return call([&](Runtime& runtime) {
    const Word address = runtime.device.memory.allocate(bytes, reach, "an allocation");
    *pointer = reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
  });
}

/// Kokkos begins each allocation with a header, which it copies there first. That has a pointer and then the label.
void note_header(Memory& memory, Word to, const std::uint8_t* header, std::size_t bytes) {
  constexpr std::size_t header_bytes = 128;
  Allocation* const allocation = memory.find(to);
  if (bytes != header_bytes || allocation == nullptr || allocation->address != to || allocation->reserved != 0) return;
  allocation->reserved = header_bytes;
  const auto* const label = reinterpret_cast<const char*>(header + sizeof(void*));
  allocation->label.assign(label, strnlen(label, header_bytes - sizeof(void*)));
  allocation->may_race = allocation->label.find("Kokkos::InternalScratch") != std::string::npos;
}

void copy(Memory& memory, Word to, Word from, std::size_t bytes) {
  if (bytes == 0) return;
  std::memmove(memory.on_host(to, bytes), memory.on_host(from, bytes), bytes);
  note_header(memory, to, memory.on_host(from, bytes), bytes);
}

void log(const nlohmann::json& line) {
  static const char* const path = std::getenv("PYKNOS_EMULATOR_LOG");
  if (path != nullptr && !(std::ofstream(path, std::ios::app) << line << '\n' << std::flush))
    throw Fault(std::string("cannot write to ") + path);
}

cudaError_t log_wait(const char* what) {
  return call([what](Runtime& /*runtime*/) { log({{"wait", what}}); });
}

void log(const Kernel& kernel, const Launch& launch, const Counts& counts) {
  log({{"kernel", demangled(kernel.name)},
       {"blocks", launch.blocks},
       {"threads", launch.threads},
       {"instructions", counts.instructions},
       {"moves", counts.moves},
       {"active_lanes", counts.active_lanes},
       {"busiest_warp", counts.busiest_warp},
       {"sector_requests", counts.sector_requests},
       {"sectors", counts.sectors}});
}

/// What stands between a kernel's angle brackets, until the launch takes it.
thread_local Launch configured;

cudaError_t add_symbol(void** object, const void* on_host, const char* name) {
  return call([&](Runtime& runtime) {
    runtime.symbols.emplace(on_host, Symbol{reinterpret_cast<Object*>(object), name});
  });
}

}  // namespace
}  // namespace pyknos::emulator

using namespace pyknos::emulator;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

// What the code that nvcc generates calls.

void** __cudaRegisterFatBinary(void* wrapper) {
  void* object = nullptr;
  call([&](Runtime& runtime) { object = &runtime.objects.emplace_back(Object{wrapper}); });
  return static_cast<void**>(object);
}
void __cudaRegisterFatBinaryEnd(void** /*object*/) {}
void __cudaUnregisterFatBinary(void** /*object*/) {}

// These two have more arguments, which do not matter here.
void __cudaRegisterFunction(void** object, const char* on_host, char* /*on_device*/, const char* name) {
  add_symbol(object, on_host, name);
}
void __cudaRegisterVar(void** object, char* on_host, char* /*on_device*/, const char* name) {
  add_symbol(object, on_host, name);
}

unsigned __cudaPushCallConfiguration(dim3 blocks, dim3 threads, std::size_t shared_bytes, void* /*stream*/) {
  configured = {{blocks.x, blocks.y, blocks.z}, {threads.x, threads.y, threads.z}, shared_bytes};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* blocks, dim3* threads, std::size_t* shared_bytes, cudaStream_t* stream) {
  *blocks = {configured.blocks[0], configured.blocks[1], configured.blocks[2]};
  *threads = {configured.threads[0], configured.threads[1], configured.threads[2]};
  *shared_bytes = configured.shared_bytes;
  *stream = nullptr;
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void** kernel, const void* on_host) {
  *kernel = on_host;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* kernel, dim3 blocks, dim3 threads, void** arguments,
                               std::size_t shared_bytes, cudaStream_t /*stream*/) {
  const auto run = [&](Runtime& runtime) {
    const Kernel& code = runtime.kernel(kernel);
    const bool reduces = code.name.find("ParallelReduce") != std::string::npos;
    const Launch launch{
        {blocks.x, blocks.y, blocks.z}, {threads.x, threads.y, threads.z}, shared_bytes, arguments, reduces};
    log(code, launch, runtime.device.run(code, launch));
  };
  return call(run, kernel);
}

// The device. It has the limits of sm_80, but few multiprocessors, so that Kokkos launches small grids for reductions.

cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  cudaDeviceProp& p = *properties = {};
  std::snprintf(p.name, sizeof(p.name), "PTX interpreter");
  p.major = 8;
  p.multiProcessorCount = 2;
  p.warpSize = warp_size;
  p.maxThreadsPerBlock = p.maxThreadsDim[0] = p.maxThreadsDim[1] = 1024;
  p.maxThreadsDim[2] = 64;
  p.maxGridSize[0] = INT32_MAX;
  p.maxGridSize[1] = p.maxGridSize[2] = UINT16_MAX;
  p.maxThreadsPerMultiProcessor = 2048;
  p.maxBlocksPerMultiProcessor = 32;
  p.regsPerBlock = p.regsPerMultiprocessor = 1 << 16;
  p.sharedMemPerBlock = 48 << 10;
  p.sharedMemPerMultiprocessor = 164 << 10;
  p.totalGlobalMem = std::size_t{16} << 30;
  p.l2CacheSize = 40 << 20;
  p.unifiedAddressing = 1;
  return cudaSuccess;
}

/// Only ptxas knows a kernel's registers, so all have 64 here.
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* kernel) {
  const auto describe = [&](Runtime& runtime) {
    *attributes = {};
    attributes->numRegs = 64;
    attributes->maxThreadsPerBlock = static_cast<int>(runtime.kernel(kernel).most_threads);
    attributes->sharedSizeBytes = runtime.kernel(kernel).shared_bytes;
    attributes->maxDynamicSharedSizeBytes = static_cast<int>((48 << 10) - attributes->sharedSizeBytes);
  };
  return call(describe, kernel);
}

// Memory.

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) { return allocate(pointer, bytes, Reach::device); }
cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) { return allocate(pointer, bytes, Reach::both); }
cudaError_t cudaMallocManaged(void** pointer, std::size_t bytes, unsigned /*flags*/) {
  return cudaMallocHost(pointer, bytes);
}
cudaError_t cudaHostAlloc(void** pointer, std::size_t bytes, unsigned /*flags*/) {
  return cudaMallocHost(pointer, bytes);
}

cudaError_t cudaFree(void* pointer) {
  return call([&](Runtime& runtime) { runtime.device.memory.free(address_of(pointer)); });
}
cudaError_t cudaFreeHost(void* pointer) { return cudaFree(pointer); }

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind /*kind*/) {
  return call([&](Runtime& runtime) { copy(runtime.device.memory, address_of(to), address_of(from), bytes); });
}
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t /*stream*/) {
  return cudaMemcpy(to, from, bytes, kind);
}

cudaError_t cudaMemcpyToSymbol(const void* to, const void* from, std::size_t bytes, std::size_t offset,
                               cudaMemcpyKind /*kind*/) {
  return call([&](Runtime& runtime) {
    const Symbol& symbol = runtime.symbols.at(to);
    copy(runtime.device.memory, runtime.module_of(symbol).address_of(symbol.name) + offset, address_of(from), bytes);
  });
}
cudaError_t cudaMemcpyToSymbolAsync(const void* to, const void* from, std::size_t bytes, std::size_t offset,
                                    cudaMemcpyKind kind, cudaStream_t /*stream*/) {
  return cudaMemcpyToSymbol(to, from, bytes, offset, kind);
}

/// Kokkos asks only which device has some memory.
cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* /*pointer*/) {
  *attributes = {};
  return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int byte, std::size_t bytes) {
  return call(
      [&](Runtime& runtime) { std::memset(runtime.device.memory.on_host(address_of(to), bytes), byte, bytes); });
}

// Since every launch is complete when it returns, these have nothing to do.

cudaError_t cudaSetDevice(int /*device*/) { return cudaSuccess; }
cudaError_t cudaGetLastError() { return cudaSuccess; }
cudaError_t cudaDeviceSynchronize() { return log_wait("device"); }
cudaError_t cudaDeviceSetCacheConfig(cudaFuncCache /*preference*/) { return cudaSuccess; }
cudaError_t cudaFuncSetCacheConfig(const void* /*kernel*/, cudaFuncCache /*preference*/) { return cudaSuccess; }
cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  *stream = cudaStreamPerThread;
  return cudaSuccess;
}
cudaError_t cudaStreamSynchronize(cudaStream_t /*stream*/) { return log_wait("stream"); }
cudaError_t cudaStreamDestroy(cudaStream_t /*stream*/) { return cudaSuccess; }
cudaError_t cudaEventCreate(cudaEvent_t* event) {
  *event = nullptr;
  return cudaSuccess;
}
cudaError_t cudaEventRecord(cudaEvent_t /*event*/, cudaStream_t /*stream*/) { return cudaSuccess; }
cudaError_t cudaEventSynchronize(cudaEvent_t /*event*/) { return log_wait("event"); }
cudaError_t cudaEventDestroy(cudaEvent_t /*event*/) { return cudaSuccess; }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
