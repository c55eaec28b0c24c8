#include "parallel/task_farm.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <exception>
#include <limits>
#include <list>
#include <thread>
#include <utility>
#include <vector>

#include "parallel/signals.hpp"

// The first ranks of the groups talk by plain messages that never block. One-sided MPI would be shorter, but on
// several transports it moves only while the target is inside MPI, and rank 0 is busy with a task of its own.
//
// Rank 0 sends each of them some `task`s and then one `end`. Each answers with `result`s, perhaps one `stop`, and,
// after the `end`, one `bye`. Messages between two ranks keep their order, so after the last `bye` none is under way.

namespace dyntrade {
namespace {

enum class Tag { task, end, result, stop, bye };

constexpr std::int64_t no_task = -1;
/// After the decision to stop, a task that is nearly done may still finish.
constexpr double grace_seconds = 1;
/// Groups hold from half of this much work to all of it in advance, which carries them over a save or a long step on
/// rank 0.
constexpr double reserve_seconds = 1;
constexpr double longest_queue = 128;

void nap() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

struct Message {
  int peer = 0;
  Tag tag = Tag::task;
  std::string bytes;
  MPI_Request request = MPI_REQUEST_NULL;

  bool complete() {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }
};

/// Sends and receives without waiting, since the other side may not enter MPI for a long time.
class Mailbox {
 public:
  explicit Mailbox(const Communicator& leaders) : handle_(leaders.handle()) {}

  void send(int peer, Tag tag, std::string bytes = {}) {
    Message& message = outgoing_.emplace_back(Message{peer, tag, std::move(bytes)});
    MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, peer, static_cast<int>(tag),
              handle_, &message.request);
  }

  /// The messages that have arrived whole. A long one may come after a shorter one that was sent later.
  std::list<Message> collect() {
    outgoing_.remove_if([](Message& message) { return message.complete(); });
    // A probe that finds nothing may be what brings the next message in, so only a second miss counts.
    for (int misses = 0; misses < 2 && incoming_.size() < most_incoming;) misses = begin_receiving() ? 0 : misses + 1;
    std::list<Message> whole;
    for (auto next = incoming_.begin(); next != incoming_.end();) {
      const auto message = next++;
      if (message->complete()) whole.splice(whole.end(), incoming_, message);
    }
    return whole;
  }

  bool idle() const { return outgoing_.empty() && incoming_.empty(); }

 private:
  static constexpr std::size_t most_incoming = 256;

  bool begin_receiving() {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, handle_, &found, &status);
    if (found == 0) return false;
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    Message& message =
        incoming_.emplace_back(Message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(length, '\0')});
    MPI_Irecv(message.bytes.data(), length, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, handle_, &message.request);
    return true;
  }

  MPI_Comm handle_;
  std::list<Message> outgoing_;
  std::list<Message> incoming_;
};

/// The first rank of a group.
class Leader {
 public:
  Leader(const Communicator& leaders, const Tasks& tasks) : mail_(leaders), tasks_(tasks) {}
  virtual ~Leader() = default;

  /// Waits for the group's next task; `no_task` once the run is over.
  virtual std::int64_t take() = 0;
  virtual void deliver(std::string result) = 0;

  bool keep_going() {
    poll();
    return seconds_running() < give_up_at_;
  }

 protected:
  virtual void poll() = 0;
  void start_grace() { give_up_at_ = seconds_running() + grace_seconds; }

  template <class Condition>
  void poll_until(const Condition& condition) {
    for (poll(); !condition(); poll()) nap();
  }

  Mailbox mail_;
  const Tasks& tasks_;

 private:
  double give_up_at_ = std::numeric_limits<double>::infinity();
};

/// Leads any group but rank 0's.
class Taker : public Leader {
 public:
  using Leader::Leader;

  std::int64_t take() override {
    poll_until([&] { return ended_ || !queue_.empty(); });
    if (ended_) {
      mail_.send(0, Tag::bye);
      poll_until([&] { return mail_.idle(); });
      return no_task;
    }
    const std::int64_t task = queue_.front();
    queue_.pop_front();
    return task;
  }

  void deliver(std::string result) override { mail_.send(0, Tag::result, std::move(result)); }

 private:
  void poll() override {
    for (const Message& message : mail_.collect()) {
      if (message.tag == Tag::task) {
        queue_.push_back(std::stoll(message.bytes));
      } else {
        ended_ = true;
        start_grace();
      }
    }
    if (ended_ || asked_to_stop_) return;
    if (const auto reason = tasks_.stop_reason()) {
      asked_to_stop_ = true;
      mail_.send(0, Tag::stop, *reason);
    }
  }

  std::deque<std::int64_t> queue_;
  bool ended_ = false;
  bool asked_to_stop_ = false;
};

/// Rank 0: leads its own group and deals tasks to the others.
class Dealer : public Leader {
 public:
  Dealer(const Communicator& leaders, const Tasks& tasks)
      : Leader(leaders, tasks), groups_(leaders.size()), undealt_(tasks.count), working_(leaders.size() - 1) {}

  std::int64_t take() override {
    // The first task is taken before any reason to stop is heard, so that even the shortest run makes headway.
    if (!std::exchange(begun_, true) && undealt_ > 0) return begin();
    poll();
    if (!stop_reason_ && undealt_ > 0) return deal();
    poll_until([&] { return working_ == 0 && mail_.idle(); });
    return no_task;
  }

  void deliver(std::string result) override {
    ++received_;
    guarded([&] { tasks_.receive(result); });
  }

  std::optional<std::string> stop_reason() const { return received_ == tasks_.count ? std::nullopt : stop_reason_; }
  std::exception_ptr fault() const { return fault_; }

 private:
  struct Group {
    std::int64_t held = 0;
    bool ended = false;
  };

  std::int64_t deal() {
    --undealt_;
    return tasks_.next();
  }

  std::int64_t begin() {
    const std::int64_t first = deal();
    supply();
    // Over TCP a first message leaves only after a handshake, which must not wait for the end of a task.
    poll_until([&] { return mail_.idle() || received_ > 0; });
    return first;
  }

  void poll() override {
    for (Message& message : mail_.collect()) {
      if (message.tag == Tag::result) {
        --groups_[message.peer].held;
        deliver(std::move(message.bytes));
      } else if (message.tag == Tag::stop) {
        stop(message.bytes);
      } else {
        --working_;
      }
    }
    if (const auto reason = tasks_.stop_reason()) stop(*reason);
    supply();
    guarded([&] { tasks_.tick(stop_reason_ && !std::exchange(stop_announced_, true)); });
  }

  /// How many tasks a group may hold, the running one included. It falls to 1 toward the end, when a task that
  /// waits behind another could be running elsewhere.
  std::int64_t queue_length() const {
    const auto groups = static_cast<std::int64_t>(groups_.size());
    const double elapsed = std::max(seconds_running() - started_, 1e-3);
    const double rate = static_cast<double>(received_) / (elapsed * static_cast<double>(groups));
    const auto wanted = static_cast<std::int64_t>(std::clamp(rate * reserve_seconds, 2.0, longest_queue));
    return std::min(wanted, 1 + undealt_ / (2 * groups));
  }

  void supply() {
    const std::int64_t length = queue_length();
    for (int peer = 1; peer < static_cast<int>(groups_.size()); ++peer) {
      Group& group = groups_[peer];
      if (group.ended) continue;
      // Tasks go out in runs of consecutive ones, since a task may start from those before it.
      const bool runs_low = 2 * group.held <= length;
      for (; runs_low && !stop_reason_ && undealt_ > 0 && group.held < length; ++group.held) {
        mail_.send(peer, Tag::task, std::to_string(deal()));
      }
      group.ended = stop_reason_ || group.held == 0;
      if (group.ended) mail_.send(peer, Tag::end);
    }
  }

  void stop(const std::string& reason) {
    if (stop_reason_) return;
    stop_reason_ = reason;
    start_grace();
  }

  /// A fault here may arise inside a solver's step, and the other groups must still be brought to an orderly end.
  void guarded(const std::function<void()>& work) {
    if (fault_) return;
    try {
      work();
    } catch (const std::exception& error) {
      fault_ = std::current_exception();
      stop(error.what());
    }
  }

  std::vector<Group> groups_;
  std::int64_t undealt_;
  int working_;
  std::int64_t received_ = 0;
  double started_ = seconds_running();
  bool begun_ = false;
  std::optional<std::string> stop_reason_;
  bool stop_announced_ = false;
  std::exception_ptr fault_;
};

/// `leader` is null on all but the group's first rank.
void work(const Communicator& group, Leader* leader, const Tasks& tasks) {
  const KeepGoing keep_going = [leader] { return leader == nullptr || leader->keep_going(); };
  while (true) {
    std::int64_t task = leader != nullptr ? leader->take() : no_task;
    MPI_Bcast(&task, 1, MPI_INT64_T, 0, group.handle());
    if (task == no_task) return;
    std::optional<std::string> result = tasks.run(task, group, keep_going);
    if (leader != nullptr && result) leader->deliver(std::move(*result));
  }
}

}  // namespace

std::optional<std::string> farm_out(const Communicator& ranks, int ranks_per_group, const Tasks& tasks) {
  const int groups = std::max(1, ranks.size() / ranks_per_group);
  const Communicator group = ranks.split(std::min(ranks.rank() / ranks_per_group, groups - 1));
  const Communicator leaders = ranks.split(group.is_root() ? 0 : 1);
  std::optional<std::string> stop_reason;
  std::exception_ptr fault;
  if (ranks.is_root()) {
    Dealer dealer(leaders, tasks);
    work(group, &dealer, tasks);
    stop_reason = dealer.stop_reason();
    fault = dealer.fault();
  } else if (group.is_root()) {
    Taker taker(leaders, tasks);
    work(group, &taker, tasks);
  } else {
    work(group, nullptr, tasks);
  }
  ranks.on_root([&] {
    if (fault) std::rethrow_exception(fault);
  });
  return stop_reason;
}

}  // namespace dyntrade
