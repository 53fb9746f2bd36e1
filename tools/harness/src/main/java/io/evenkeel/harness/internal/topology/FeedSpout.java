package io.evenkeel.harness.internal.topology;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichSpout;

/** Emits the command's rows, and each again if it fails. */
public final class FeedSpout extends BaseRichSpout {
  private static final long serialVersionUID = 1;

  private final RowUnpacker unpacker;
  private final double gapNanos;

  private transient SpoutOutputCollector collector;
  private transient FeedClient feedClient;
  private transient Queue<Pending> waiting;
  private transient Queue<Pending> replays;
  private transient int task;
  private transient boolean started;
  private transient long startNanos;
  private transient long sent;

  /** How many of a bundle's tuples are not acked yet. */
  private static final class Progress {
    final long bundle;
    int unacked;

    Progress(FeedProtocol.Bundle bundle) {
      this.bundle = bundle.number();
    }
  }

  private static final class Pending {
    final List<String> row;
    final String stream;
    final List<Object> values;
    final Progress progress;
    long emittedNanos;

    Pending(List<String> row, String stream, List<Object> values, Progress progress) {
      this.stream = stream;
      this.values = values;
      this.row = row;
      this.progress = progress;
    }
  }

  /**
   * With a rate above 0, tuples are due at even gaps, and their latency counts from then: a spout
   * that is kept waiting hides nothing.
   */
  public FeedSpout(RowUnpacker unpacker, double tuplesPerSecond) {
    this.unpacker = unpacker;
    this.gapNanos = tuplesPerSecond > 0 ? 1e9 / tuplesPerSecond : 0;
  }

  @Override
  public void open(
      Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
    this.collector = collector;
    this.task = context.getThisTaskIndex();
    this.feedClient = FeedClient.of(context);
    this.waiting = new ArrayDeque<>();
    this.replays = new ConcurrentLinkedQueue<>();
  }

  @Override
  public void nextTuple() {
    FeedProtocol.Bundle bundle = waiting.isEmpty() ? feedClient.nextBundle(task) : null;
    if (bundle != null) {
      Progress progress = new Progress(bundle);
      for (int i = 0; i < bundle.rows().size(); i++) {
        List<String> row = bundle.rows().get(i);
        unpacker.unpack(
            row,
            bundle.first().plus(i),
            (stream, values) -> waiting.add(new Pending(row, stream, values, progress)));
      }
      progress.unacked = waiting.size();
    }
    long now = System.nanoTime();
    long due = gapNanos > 0 && started ? startNanos + (long) (sent * gapNanos) : now;
    if (due - now > 0 || (gapNanos > 0 && !started && sent > 0)) {
      return;
    }
    Pending next = replays.isEmpty() ? waiting.poll() : replays.poll();
    if (next != null) {
      next.emittedNanos = due;
      sent++;
      collector.emit(next.stream, next.values, next);
    }
  }

  @Override
  public void ack(Object id) {
    Pending acked = (Pending) id;
    long latency = System.nanoTime() - acked.emittedNanos;
    feedClient.onAcked(latency);
    if (gapNanos > 0) {
      feedClient.onTimed(String.valueOf(acked.values.get(0)), latency);
      start();
    }
    if (--acked.progress.unacked == 0) {
      feedClient.onCompleted(acked.progress.bundle);
    }
  }

  @Override
  public void fail(Object id) {
    Pending failed = (Pending) id;
    feedClient.onFailed(failed.row, () -> replays.add(failed));
    start();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    unpacker.declare(declarer);
  }

  /** The schedule starts with the first answer, since until then the bolts may not be up. */
  private void start() {
    if (!started) {
      started = true;
      startNanos = System.nanoTime();
    }
  }
}
