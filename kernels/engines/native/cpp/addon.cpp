// The engine's face to Node. Each routine is called as `routine(description, ...arrays)`, where the
// description is a Float64Array that begins with the number of threads.
#define NAPI_VERSION 8
#include <dlfcn.h>
#include <node_api.h>

#include "clusters.h"
#include "draw.h"
#include "labels.h"
#include "pair_gradient.h"
#include "rows.h"
#include "triangle.h"

namespace tensorstats {
namespace {

TypedArray toTypedArray(napi_env env, napi_value value) {
  bool isTyped = false;
  napi_is_typedarray(env, value, &isTyped);
  napi_typedarray_type type{};
  TypedArray array{};
  require(isTyped && napi_get_typedarray_info(env, value, &type, &array.length, &array.data,
                                              nullptr, nullptr) == napi_ok,
          "an argument is not a typed array");
  require(type == napi_float32_array || type == napi_float64_array || type == napi_int32_array,
          "an array has the wrong type");
  array.element = type == napi_float32_array   ? Element::float32
                  : type == napi_float64_array ? Element::float64
                                               : Element::int32;
  if (!array.data || array.length == 0) {
    // Code may form pointers into an empty array, and should not have to start from null.
    static double nothing;
    array = {array.element, &nothing, 0};
  }
  return array;
}

Request toRequest(napi_env env, napi_callback_info info) {
  size_t count = 0;
  napi_get_cb_info(env, info, &count, nullptr, nullptr, nullptr);
  require(count > 0, "the description is missing");
  std::vector<napi_value> arguments(count);
  napi_get_cb_info(env, info, &count, arguments.data(), nullptr, nullptr);
  const TypedArray description = toTypedArray(env, arguments[0]);
  require(description.element == Element::float64, "the description has the wrong type");
  std::vector<TypedArray> arrays;
  for (size_t i = 1; i < count; i++) {
    arrays.push_back(toTypedArray(env, arguments[i]));
  }
  // A copy, since another thread could change a shared buffer between a check and a use.
  const auto* const numbers = static_cast<const double*>(description.data);
  return {{numbers, numbers + description.length}, std::move(arrays)};
}

template <template <class> class Routine>
napi_value call(napi_env env, napi_callback_info info) {
  try {
    Request request = toRequest(env, info);
    threadLimit = request.integer(1, kMaxThreads);
    if (request.isSinglePrecision()) {
      Routine<float>(request).run();
    } else {
      Routine<double>(request).run();
    }
  } catch (const std::invalid_argument& fault) {
    napi_throw_error(env, "request", fault.what());
  } catch (const std::exception&) {
    napi_throw_error(env, "memory", "out of memory for the native engine's working space");
  }
  return nullptr;
}

/// The widest build that this processor and its system can run.
const char* widestBuild() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2")) {
    return "baseline";
  }
  const bool hasAvx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                         __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return hasAvx512 ? "avx512" : "avx2";
#else
  return "neon";
#endif
}

/// Node unloads an addon with the last worker that loaded it, but the pool's threads still run
/// here.
void stayLoaded() {
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(&stayLoaded), &self)) {
    dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
  }
}

napi_value initialise(napi_env env, napi_value exports) {
  stayLoaded();
  const std::pair<const char*, napi_callback> routines[] = {
      {"rows", call<RowProgram>},
      {"pairwise", call<Pairwise>},
      {"nearest", call<Nearest>},
      {"pairGradient", call<PairGradient>},
      {"labelSums", call<LabelSums>},
      {"lloyd", call<Lloyd>},
      {"sweepTriangle", call<TriangleSweep>},
      {"draw", call<Draw>},
      {"findClosest", call<FindClosest>},
      {"unite", call<Unite>},
  };
  napi_value value;
  for (const auto& [name, routine] : routines) {
    napi_create_function(env, name, NAPI_AUTO_LENGTH, routine, nullptr, &value);
    napi_set_named_property(env, exports, name, value);
  }
  napi_create_string_utf8(env, widestBuild(), NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, exports, "widestBuild", value);
  napi_create_uint32(env, 8 * kVectorBytes, &value);
  napi_set_named_property(env, exports, "vectorBits", value);
  return exports;
}

}  // namespace
}  // namespace tensorstats

NAPI_MODULE_INIT() {
  return tensorstats::initialise(env, exports);
}
