// The one thread pool of the process. Node's worker threads share it.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>

#include "simd.h"

namespace tensorstats {

constexpr size_t kMaxThreads = 64;

/// How many threads this thread may use. It is 1 within a task, so that nested loops run in place.
inline thread_local size_t threadLimit = 1;
/// Tells apart the threads of one call. The calling thread is 0.
inline thread_local size_t threadNumber = 0;

class Pool {
 public:
  /// It is never destroyed, so its threads may outlive `main`.
  static Pool& instance() {
    static Pool* const pool = new Pool;
    return *pool;
  }

  template <class Task>
  void run(size_t count, const Task& task) {
    const auto call = [](const void* context, size_t index) {
      (*static_cast<const Task*>(context))(index);
    };
    Job job{call, &task, count, std::min(threadLimit, count)};
    // While another caller has the pool, this one works alone rather than wait.
    const std::unique_lock<std::mutex> turn(turn_, std::try_to_lock);
    if (turn) {
      publish(job);
    }
    const size_t limit = std::exchange(threadLimit, 1);
    job.work();
    threadLimit = limit;
    if (turn) {
      withdraw();
    }
    if (job.failed) {
      std::rethrow_exception(job.failure);
    }
  }

 private:
  /// Kernels come in quick succession, and waking a thread takes longer than a short one.
  static constexpr std::chrono::microseconds kPolling{200};

  struct Job {
    void (*call)(const void* context, size_t index);
    const void* context;
    size_t count;
    size_t threads;
    std::atomic<size_t> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure{};

    void work() {
      try {
        for (size_t index = next++; index < count; index = next++) {
          call(context, index);
        }
      } catch (...) {
        next = count;
        if (!failed.exchange(true)) {
          failure = std::current_exception();
        }
      }
    }
  };

  void publish(Job& job) {
    try {
      for (; started_ + 1 < job.threads; started_++) {
        std::thread(&Pool::serve, this, started_ + 1).detach();
      }
    } catch (const std::system_error&) {
      // The system allows no more threads, and the caller can do without.
    }
    job_ = &job;
    {
      const std::lock_guard<std::mutex> lock(sleep_);
      published_++;
    }
    wake_.notify_all();
  }

  void withdraw() {
    job_ = nullptr;
    for (size_t polls = 0; visitors_ > 0; polls++) {
      polls < 4096 ? pauseBriefly() : std::this_thread::yield();
    }
  }

  void serve(size_t number) {
    threadNumber = number;
    for (uint64_t seen = 0;;) {
      {
        std::unique_lock<std::mutex> lock(sleep_);
        wake_.wait(lock, [&] { return published_ != seen; });
      }
      do {
        seen = published_;
      } while (visit(number) && poll(seen));
    }
  }

  /// Helps with the present job. Returns false if that has no use for this thread.
  bool visit(size_t number) {
    visitors_++;
    Job* const job = job_;
    const bool isWanted = !job || number < job->threads;
    if (job && isWanted) {
      job->work();
    }
    visitors_--;
    return isWanted;
  }

  bool poll(uint64_t seen) const {
    const auto deadline = std::chrono::steady_clock::now() + kPolling;
    while (published_ == seen && std::chrono::steady_clock::now() < deadline) {
      pauseBriefly();
    }
    return published_ != seen;
  }

  std::mutex turn_;
  size_t started_ = 0;
  std::mutex sleep_;
  std::condition_variable wake_;
  std::atomic<uint64_t> published_{0};
  std::atomic<Job*> job_{nullptr};
  /// The threads that may be looking at `job_`.
  std::atomic<size_t> visitors_{0};
};

/// Calls `task(index)` for each index. Each thread takes its indices in ascending order.
template <class Task>
void parallelFor(size_t count, const Task& task) {
  if (count > 1 && threadLimit > 1) {
    return Pool::instance().run(count, task);
  }
  for (size_t index = 0; index < count; index++) {
    task(index);
  }
}

/// Calls `task(from, to)` for each of the blocks that make up `0, …, count - 1`.
template <class Task>
void parallelBlocks(size_t count, size_t block, const Task& task) {
  parallelFor(ceilDiv(count, block),
              [&](size_t index) { task(index * block, std::min(count, (index + 1) * block)); });
}

/// Working state that each thread makes when it first needs it.
template <class State>
class PerThread {
 public:
  template <class... Arguments>
  State& get(const Arguments&... arguments) {
    auto& state = states_[threadNumber];
    if (!state) {
      state = std::make_unique<State>(arguments...);
    }
    return *state;
  }

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (const auto& state : states_) {
      if (state) {
        visit(*state);
      }
    }
  }

 private:
  std::array<std::unique_ptr<State>, kMaxThreads> states_;
};

}  // namespace tensorstats
