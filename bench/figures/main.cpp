// The end-to-end figures of docs/performance.md, from a real server over loopback.
// Usage: bench_figures OVCAM [MEASURE...]
#include <algorithm>
#include <array>
#include <cstdio>
#include <deque>
#include <functional>
#include <future>
#include <span>

#include <fmt/format.h>

#include "bench/figures/content.hpp"
#include "bench/figures/round_trip.hpp"
#include "bench/figures/server.hpp"
#include "bench/figures/stream.hpp"
#include "bench/figures/webcam.hpp"

namespace ovcam::bench {
namespace {

using Words = std::vector<std::string>;
using Seconds = std::chrono::duration<double>;

/// Of the clip. No run that counts time is longer, so that none sees a frame twice.
constexpr int clip_seconds = 60;
constexpr int rack_seconds = 15;

struct Bench {
  std::string program;
  Content content;

  [[nodiscard]] std::array<std::pair<std::string, std::string>, 2> scenes() const {
    return {{{"dead-leaves", "dead-leaves"}, {"Y4M clip", content.clip(clip_seconds)}}};
  }
};

double percentile(std::span<const double> samples, double share) {
  std::vector<double> sorted(samples.begin(), samples.end());
  std::ranges::sort(sorted);
  return sorted.at(static_cast<std::size_t>(share * static_cast<double>(sorted.size() - 1)));
}

void fast_row(const Bench& bench, std::string_view title, Words arguments) {
  constexpr int runs = 5;
  constexpr int seconds = clip_seconds - 2;
  arguments.insert(arguments.end(), {"--clock", "fast"});
  std::vector<double> per_core;
  std::vector<double> by_wall;
  double rate = 0;
  for (int run = 0; run < runs; ++run) {
    const Server server(bench.program, arguments);
    Stream stream(server.address(), 0);
    stream.receive(1);
    const double used = server.processor_seconds();
    const auto start = Clock::now();
    const std::int64_t frames = stream.frames;
    stream.receive(seconds);
    by_wall.push_back(seconds / Seconds(Clock::now() - start).count());
    per_core.push_back(seconds / (server.processor_seconds() - used));
    rate = static_cast<double>(stream.frames - frames) / seconds;
  }
  fmt::print("| {} | {:.0f} | {:.0f} | {:.1f} |\n", title, percentile(per_core, 0.5),
             percentile(by_wall, 0.5), rate);
}

void fast(const Bench& bench) {
  fmt::print("| Scene | Times real time per core | By the wall clock | Frames a second |\n");
  for (const auto& [title, scene] : bench.scenes()) {
    fast_row(bench, title, {"--scene", scene});
    fast_row(bench, title + ", realistic", {bench.content.realistic(), "--scene", scene});
  }
  fast_row(bench, "test-card", {});
}

/// Streams from `cameras` of the server's at once, and calls `meanwhile` once all have begun.
std::deque<Stream> stream_together(const Server& server, int cameras, int seconds,
                                   const std::function<void()>& meanwhile) {
  std::deque<Stream> streams;
  for (int index = 0; index < cameras; ++index) {
    streams.emplace_back(server.address(), index);
  }
  // They start apart, as on real hosts. Then no two read the same frame of a clip together.
  constexpr std::chrono::milliseconds apart{71};
  std::vector<std::future<void>> hosts;
  for (Stream& stream : streams) {
    const Seconds head_start = apart * (streams.size() - hosts.size());
    hosts.push_back(std::async(std::launch::async, &Stream::receive, &stream,
                               seconds + head_start.count() + 1));
    std::this_thread::sleep_for(apart);
  }
  meanwhile();
  for (auto& host : hosts) {
    host.get();
  }
  return streams;
}

void rack_row(const Bench& bench, std::string_view title, const std::string& scene, int cameras) {
  const Server server(bench.program, {"--scene", scene, "--cameras", std::to_string(cameras)});
  double cores = 0;
  const auto streams = stream_together(server, cameras, rack_seconds, [&] {
    const double used = server.processor_seconds();
    std::this_thread::sleep_for(std::chrono::seconds(rack_seconds));
    cores = (server.processor_seconds() - used) / rack_seconds;
  });
  double latest = 0;
  for (const Stream& stream : streams) {
    latest = std::max(latest, percentile(stream.lag, 1) - percentile(stream.lag, 0));
  }
  fmt::print("| {} | {} | {:.3f} | {:.0f} | {:.1f} |\n", title, cameras, cores, server.peak_mib(),
             latest);
}

void rack(const Bench& bench) {
  fmt::print("| Scene | Paced cameras | Cores | MiB | Latest transfer, ms |\n");
  for (const auto& [title, scene] : bench.scenes()) {
    for (const int cameras : {1, 6, 30, 60, 120}) {
      rack_row(bench, title, scene, cameras);
    }
  }
}

/// Only the rows that have a goal.
void full_rack(const Bench& bench) {
  for (const auto& [title, scene] : bench.scenes()) {
    rack_row(bench, title, scene, 120);
  }
}

void control_row(const Bench& bench, int streaming) {
  const Server server(bench.program,
                      {"--scene", "dead-leaves", "--cameras", std::to_string(streaming + 1)});
  std::array pingers = {Pinger::of_camera(server.address(), streaming), Pinger::of_echo()};
  std::array<std::vector<double>, 2> times;
  stream_together(server, streaming, 5, [&] {
    // Alone, they come in bursts as a driver's do. Beside streams, a burst would be over before
    // most of them had a turn, so single requests are spread over the time.
    const int burst = streaming == 0 ? 100 : 1;
    for (const auto end = Clock::now() + std::chrono::seconds(5); Clock::now() < end;) {
      for (int which = 0; which < 2; ++which) {
        std::this_thread::sleep_for(std::chrono::microseconds(500));
        for (int trip = 0; trip < burst; ++trip) {
          times[which].push_back(pingers[which].microseconds());
        }
      }
    }
  });
  const double ours = percentile(times[0], 0.5);
  const double bare = percentile(times[1], 0.5);
  fmt::print("| {} | {:.1f} | {:.1f} | {:.2f} | {:.0f} | {:.0f} |\n", streaming, ours, bare,
             ours / bare, percentile(times[0], 0.99), percentile(times[1], 0.99));
}

void control(const Bench& bench) {
  fmt::print(
      "| Cameras streaming | Median, µs | The echo's | Ratio | 99th percentile, µs | The echo's "
      "|\n");
  control_row(bench, 0);
  control_row(bench, 60);
}

void memory(const Bench& bench) {
  fmt::print("| Clip, s | Stream time, s | MiB |\n");
  for (const auto& [length, seconds] :
       {std::pair{2, 10}, {clip_seconds, 10}, {clip_seconds, 3600}}) {
    const Server server(bench.program, {"--scene", bench.content.clip(length), "--clock", "fast"});
    Stream(server.address(), 0).receive(seconds);
    fmt::print("| {} | {} | {:.1f} |\n", length, seconds, server.peak_mib());
  }
}

void idle(const Bench& bench) {
  const Server server(bench.program, {"--scene", bench.content.clip(2), "--cameras", "60"});
  const Stream attached(server.address(), 0);
  std::this_thread::sleep_for(std::chrono::seconds(6));
  const double used = server.processor_seconds();
  std::this_thread::sleep_for(std::chrono::seconds(10));
  fmt::print("60 idle cameras, one attached, used {:.0f} µs in 10 s\n",
             1e6 * (server.processor_seconds() - used));
}

void drift(const Bench& bench) {
  const Server server(bench.program, {"--scene", "dead-leaves"});
  Stream stream(server.address(), 0);
  stream.receive(600);
  const std::span<const double> lag = stream.lag;
  constexpr std::size_t transfers = 300;
  fmt::print("stream time drifted by {:.2f} ms in 10 minutes\n",
             percentile(lag.last(transfers), 0.5) - percentile(lag.first(transfers), 0.5));
}

struct Measure {
  std::string_view name;
  void (*run)(const Bench&);
};

constexpr auto measures =
    std::to_array<Measure>({{"fast", fast},
                            {"webcam", [](const Bench& bench) { measure_webcam(bench.program); }},
                            {"rack", rack},
                            {"full-rack", full_rack},
                            {"control", control},
                            {"memory", memory},
                            {"idle", idle},
                            {"drift", drift}});

}  // namespace
}  // namespace ovcam::bench

int main(int count, char** words) try {
  using namespace ovcam::bench;
  const auto known = [](std::string_view name) {
    return std::ranges::count(measures, name, &Measure::name) > 0;
  };
  if (count < 2 || !std::all_of(words + 2, words + count, known)) {
    fmt::print(
        stderr,
        "usage: bench_figures OVCAM [fast|webcam|rack|full-rack|control|memory|idle|drift]...\n");
    return 2;
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const Bench bench{words[1]};
  for (const Measure& measure : measures) {
    if (count == 2 || std::count(words + 2, words + count, measure.name) > 0) {
      fmt::print("\n{}\n", measure.name);
      measure.run(bench);
    }
  }
  return 0;
} catch (const std::exception& failure) {
  fmt::print(stderr, "{}\n", failure.what());
  return 1;
}
