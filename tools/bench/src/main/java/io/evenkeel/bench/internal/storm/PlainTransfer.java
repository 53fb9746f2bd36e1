package io.evenkeel.bench.internal.storm;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.harness.internal.cluster.StormCluster;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.Config;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * How fast plain Storm carries bytes between two workers that do nothing else, both ways at once.
 */
final class PlainTransfer {
  private static final int TUPLE_BYTES = 1 << 16;
  private static final int PENDING = 256;
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(20);

  /** The workers are in this JVM. */
  private static final LongAdder ARRIVED = new LongAdder();

  private static final class Source extends BaseRichSpout {
    private static final long serialVersionUID = 1;

    private final byte[] cargo = new byte[TUPLE_BYTES];
    private transient SpoutOutputCollector collector;
    private transient int remoteSink;

    @Override
    public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector out) {
      new Random(1).nextBytes(cargo);
      collector = out;
      remoteSink =
          context.getComponentTasks("sink").stream()
              .filter(task -> !context.getThisWorkerTasks().contains(task))
              .findFirst()
              .orElseThrow();
    }

    @Override
    public void nextTuple() {
      collector.emitDirect(remoteSink, new Values((Object) cargo), remoteSink);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(true, new Fields("cargo"));
    }
  }

  private static final class Sink extends BaseBasicBolt {
    private static final long serialVersionUID = 1;

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      ARRIVED.add(input.getBinary(0).length);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  private PlainTransfer() {}

  /** Measures for this long, after half as long to warm up. */
  static double bytesPerSecond(Duration length) {
    TopologyBuilder builder = new TopologyBuilder();
    builder.setSpout("source", new Source(), BenchRunner.WORKERS);
    builder.setBolt("sink", new Sink(), BenchRunner.WORKERS).directGrouping("source");
    Config conf = new Config();
    conf.setNumWorkers(BenchRunner.WORKERS);
    conf.setMaxSpoutPending(PENDING);
    try (StormCluster storm = BenchRunner.startStorm()) {
      ARRIVED.reset();
      storm.submit("plain-transfer", conf, builder.createTopology());
      for (long polls = PATIENCE.dividedBy(POLL); ARRIVED.sum() == 0; polls--) {
        if (polls == 0) {
          throw new FailureException("plain Storm carried nothing between its workers");
        }
        sleep(POLL);
      }
      sleep(length.dividedBy(2));
      long start = System.nanoTime();
      long before = ARRIVED.sum();
      sleep(length);
      double speed = 1e9 * (double) (ARRIVED.sum() - before) / (double) (System.nanoTime() - start);
      storm.kill("plain-transfer");
      return speed;
    }
  }

  private static void sleep(Duration time) {
    long end = System.nanoTime() + time.toNanos();
    for (long left = time.toNanos(); left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }
}
