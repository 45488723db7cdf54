// The verdict on a job, with the reference driver in the place of a guest's.
#include "runner/vm/case_judge.hpp"

#include <gmock/gmock.h>
#include <linux/videodev2.h>

#include "host/driver.hpp"
#include "host/in_process_client.hpp"
#include "runner/vm/exercise/stream_audit.hpp"
#include "runner/vm/test_card_run.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::vm {
namespace {

using runner::Grade;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// What a driver does to the picture at that place of its first stream. False drops it.
using DriverBug = std::function<bool(int, Picture&)>;

VideoFrame planar_frame(const Picture& picture) {
  VideoFrame frame{V4L2_PIX_FMT_YUV420, picture.size()};
  for (const Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    frame.data.insert(frame.data.end(), plane->samples().begin(), plane->samples().end());
  }
  return frame;
}

struct FakeJob {
  explicit FakeJob(const std::string& keys = "") {
    cameras.push_back(std::make_unique<camera::Camera>(
        std::make_shared<scenario::Scenario>(scenario::read_scenario_text(
            "{scene: {source: test-card, stamp: true}, " + keys + "}", {})),
        0));
    histories.emplace_back(*cameras.front(), 100);
  }

  FakeJob& stream(const DriverBug& bug = nullptr) {
    host::InProcessClient client(cameras.front()->usb());
    host::Driver driver(client);
    for (const auto phase : {StreamRecord::Phase::first, StreamRecord::Phase::restart}) {
      const bool is_first = phase == StreamRecord::Phase::first;
      StreamRecord record{.phase = phase};
      StreamAudit audit(record);
      host::FrameStream& frames = driver.start({320, 240}, true);
      for (int place = 0; place < (is_first ? 16 : 2); ++place) {
        Picture picture;
        while (!frames.poll(picture)) {
        }
        if (!bug || !is_first || bug(place, picture)) {
          audit.add_frame(planar_frame(picture));
        }
      }
      driver.stop();
      audit.finish();
      log.streams.push_back(std::move(record));
    }
    return *this;
  }

  /// A vendor request that no register answers.
  FakeJob& make_mistake() {
    host::InProcessClient(cameras.front()->usb()).control({0x40, 9}, {});
    return *this;
  }

  FakeJob& stop_at(CameraProblem::Step step) {
    outcome.camera_problems = {{"1-1", step, "error -71"}};
    log.streams = {{.flaws = {{Flaw::Type::no_device, "there is no video device"}}}};
    return *this;
  }

  [[nodiscard]] Judgement judge(Task task = Task::exercise) const {
    return judge_job({task, true, {}, log, histories, outcome}, cameras);
  }

  std::deque<runner::HistoryRecorder> histories;
  std::vector<std::unique_ptr<camera::Camera>> cameras;
  ExerciseLog log;
  Outcome outcome{.status = 0};
};

std::vector<std::string> titles_in(const Judgement& judgement) {
  std::vector<std::string> titles;
  std::ranges::transform(judgement.verdict.failures, std::back_inserter(titles), runner::title_of);
  return titles;
}

DriverBug dropping(int dropped) {
  return [dropped](int place, Picture&) { return place != dropped; };
}

DriverBug swapping_chroma_of(int spoilt) {
  return [spoilt](int place, Picture& picture) {
    if (place == spoilt) {
      std::swap(picture.u, picture.v);
    }
    return true;
  };
}

const std::string late_fault = "timeline: [{at: {frame: 10}, fault: drop-frames, count: 1}]";
const std::string idle_fault = "timeline: [{at: {frame: 900}, fault: drop-frames}]";
const std::string early_fault = "timeline: [{at: attach, fault: control-stall}]";
const std::string missing_frames = "[bad-stream] frames are missing in the first stream";
const std::string swapped_chroma = "[wrong-picture] U and V are swapped at 320x240";

TEST(CaseJudge, ASoundDriverIsCleanAndItsPicturesAreCompared) {
  const Judgement judgement = FakeJob().stream().judge();
  EXPECT_THAT(titles_in(judgement), IsEmpty());
  EXPECT_EQ(judgement.verdict.grade, Grade::clean);
  EXPECT_THAT(judgement.verdict.output, HasSubstr("compared 16 pictures"));
}

TEST(CaseJudge, ANeverPatternMustBeAbleToMatch) {
  const auto titles = [](const std::string& pattern) {
    FakeJob job("expect: {kernel_log: {never: " + pattern + "}}");
    job.outcome.driver_log = "ov519 1-1:1.0: no sensor\n";
    return titles_in(job.stream().judge());
  };
  EXPECT_THAT(titles("Oops"), IsEmpty());
  EXPECT_THAT(titles("no sensor$"), ElementsAre(HasSubstr("expected no line that matches")));
  EXPECT_THAT(titles("costs $5"), ElementsAre(HasSubstr("can match no line")));
}

TEST(CaseJudge, AFaultExcusesOnlyWhatCameAfterIt) {
  for (const DriverBug& bug : {DriverBug(), dropping(13)}) {
    const Judgement after = FakeJob(late_fault).stream(bug).judge();
    EXPECT_THAT(titles_in(after), IsEmpty());
    EXPECT_EQ(after.verdict.grade, Grade::recovered);
  }
  const Judgement spoilt = FakeJob(late_fault).stream(swapping_chroma_of(13)).judge();
  EXPECT_THAT(titles_in(spoilt), IsEmpty());
  EXPECT_EQ(spoilt.verdict.grade, Grade::damaged_frames);

  EXPECT_THAT(titles_in(FakeJob(late_fault).stream(dropping(3)).judge()),
              ElementsAre(missing_frames));
  EXPECT_THAT(titles_in(FakeJob(late_fault).stream(swapping_chroma_of(3)).judge()),
              ElementsAre(swapped_chroma));
}

TEST(CaseJudge, AFaultThatNeverFiredExcusesNothing) {
  EXPECT_EQ(FakeJob(idle_fault).stream().judge().verdict.grade, Grade::never_struck);
  EXPECT_THAT(titles_in(FakeJob(idle_fault).stream(dropping(13)).judge()),
              ElementsAre(missing_frames));
}

TEST(CaseJudge, ADriverThatSpoilsEveryStampFails) {
  const auto blacken_stamp = [](int, Picture& picture) {
    for (int y = 0; y < picture.y.height(); ++y) {
      std::fill_n(picture.y.row(y), 32, 0);
    }
    return true;
  };
  EXPECT_THAT(titles_in(FakeJob().stream(blacken_stamp).judge()),
              ElementsAre("[wrong-picture] the stamp is unreadable at 320x240"));
}

TEST(CaseJudge, ACameraThatDidNotComeUpFailsWithTheReason) {
  using enum CameraProblem::Step;
  for (const Task task : {Task::exercise, Task::own_command}) {
    for (const auto& [step, kind] : {std::pair{attach, "[not-attached]"},
                                     {enumeration, "[not-attached]"},
                                     {binding, "[no-device]"}}) {
      for (const std::string& keys : {std::string(), idle_fault}) {
        const Judgement judgement = FakeJob(keys).stop_at(step).judge(task);
        ASSERT_THAT(titles_in(judgement), ElementsAre(testing::StartsWith(kind)));
        EXPECT_THAT(judgement.verdict.failures.front().evidence, HasSubstr("error -71"));
      }
      FakeJob struck(early_fault);
      EXPECT_ANY_THROW(struck.stream());
      const Judgement excused = struck.stop_at(step).judge(task);
      EXPECT_THAT(titles_in(excused), IsEmpty());
      EXPECT_EQ(excused.verdict.grade, Grade::refused);
    }
  }
}

TEST(CaseJudge, ACommandThatStreamsNeedsNoDriver) {
  FakeJob job;
  job.stream().stop_at(CameraProblem::Step::binding);
  EXPECT_THAT(titles_in(job.judge(Task::own_command)), IsEmpty());
}

TEST(CaseJudge, AMistakeFailsTheExerciseAndIsANoteForACommand) {
  FakeJob job;
  job.make_mistake().stream();
  EXPECT_THAT(titles_in(job.judge()), ElementsAre("[mistake] bad-vendor-request"));
  const Judgement own = job.judge(Task::own_command);
  EXPECT_THAT(titles_in(own), IsEmpty());
  EXPECT_THAT(own.verdict.notes, Contains(HasSubstr("driver mistake: bad-vendor-request")));
}

TEST(CaseJudge, ExpectHasTheLastWordOnMistakes) {
  EXPECT_THAT(titles_in(FakeJob("expect: {driver_mistakes: 1}").make_mistake().stream().judge()),
              IsEmpty());
  EXPECT_THAT(
      titles_in(FakeJob("expect: {driver_mistakes: 0}").make_mistake().judge(Task::own_command)),
      ElementsAre("[expectation] driver_mistakes"));
}

TEST(CaseJudge, AMistakeAfterAFaultIsANote) {
  EXPECT_THAT(titles_in(FakeJob(late_fault).stream().make_mistake().judge()), IsEmpty());
  EXPECT_THAT(titles_in(FakeJob(late_fault).make_mistake().stream().judge()),
              ElementsAre("[mistake] bad-vendor-request"));
}

TEST(CaseJudge, ARecordThatIsCutShortFails) {
  FakeJob job;
  job.stream().log.streams.pop_back();
  EXPECT_THAT(titles_in(job.judge()), ElementsAre(HasSubstr("[incomplete]")));
}

TEST(CaseJudge, TheTestCardRunShowsWhatAFaultHid) {
  FakeJob job(late_fault);
  Judgement judgement = job.stream(swapping_chroma_of(13)).judge();
  add_test_card_findings(FakeJob().stream(swapping_chroma_of(13)).judge(),
                         job.cameras.front()->scenario(), judgement);
  EXPECT_THAT(titles_in(judgement), ElementsAre(swapped_chroma));
}

TEST(VideoFrame, TheLimitedRangeIsExpanded) {
  VideoFrame frame{V4L2_PIX_FMT_YUYV, {2, 1}, 0, {16, 128, 235, 240}};
  EXPECT_THAT(picture_of(frame).picture.y.samples(), ElementsAre(16, 235));
  frame.limited_range = true;
  EXPECT_THAT(picture_of(frame).picture.y.samples(), ElementsAre(0, 255));
}

TEST(VideoFrame, APackedFormatGivesItsPlanesAndAShortFrameIsMalformed) {
  VideoFrame frame{V4L2_PIX_FMT_YUYV, {2, 2}, 6, {1, 2, 3, 4, 0, 0, 5, 6, 7, 8}};
  const Picture picture = picture_of(frame).picture;
  EXPECT_THAT(Bytes(picture.y.samples().begin(), picture.y.samples().end()),
              ElementsAre(1, 3, 5, 7));
  EXPECT_EQ(picture.u.row(1)[0], 6);
  EXPECT_EQ(picture.v.row(0)[0], 4);
  EXPECT_EQ(picture_of(frame).state, FramePicture::State::whole);
  frame.data.pop_back();
  EXPECT_EQ(picture_of(frame).state, FramePicture::State::malformed);
}

}  // namespace
}  // namespace ovcam::vm
