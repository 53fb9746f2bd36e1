package io.evenkeel.cli.internal.harness;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;

/** Emits the command's rows, and each again if it fails. */
public final class FeedSpout extends BaseRichSpout {
  private static final long serialVersionUID = 1;

  private final List<String> fields;

  private transient SpoutOutputCollector collector;
  private transient Courier courier;
  private transient Queue<Pending> waiting;

  /** How many of a bundle's rows are not acked yet. */
  private static final class Progress {
    final long bundle;
    int unacked;

    Progress(Exchange.Bundle bundle) {
      this.bundle = bundle.number();
      this.unacked = bundle.rows().size();
    }
  }

  private static final class Pending {
    final List<Object> values;
    final Progress progress;
    long emittedNanos;

    Pending(List<String> row, Progress progress) {
      this.values = new ArrayList<>(row);
      this.progress = progress;
    }
  }

  public FeedSpout(List<String> fields) {
    this.fields = List.copyOf(fields);
  }

  @Override
  public void open(
      Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
    this.collector = collector;
    this.courier = Courier.of(context);
    this.waiting = new ArrayDeque<>();
  }

  @Override
  public void nextTuple() {
    Exchange.Bundle bundle = waiting.isEmpty() ? courier.nextBundle() : null;
    if (bundle != null) {
      Progress progress = new Progress(bundle);
      bundle.rows().forEach(row -> waiting.add(new Pending(row, progress)));
    }
    Pending next = waiting.poll();
    if (next != null) {
      next.emittedNanos = System.nanoTime();
      collector.emit(next.values, next);
    }
  }

  @Override
  public void ack(Object id) {
    Pending acked = (Pending) id;
    courier.onAcked(System.nanoTime() - acked.emittedNanos);
    if (--acked.progress.unacked == 0) {
      courier.onCompleted(acked.progress.bundle);
    }
  }

  @Override
  public void fail(Object id) {
    courier.onFailed();
    waiting.add((Pending) id);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields(fields));
  }
}
