package io.evenkeel.bridge.internal.testkit;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.topology.KeyReader;
import java.util.List;
import org.apache.storm.Config;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.topology.BasicBoltExecutor;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.ObjectReader;

/** An ordinary bolt as plain Storm runs it: on one task, or on one for each shard. */
final class PlainTasks implements CheckTasks {
  private final CheckTopology topology;
  private final List<IRichBolt> bolts;
  private long nowMillis = START_MILLIS;

  PlainTasks(CheckTopology topology, IOutputCollector out) {
    this.topology = topology;
    this.bolts =
        topology.bolts.stream()
            .map(
                bolt ->
                    bolt instanceof IRichBolt rich
                        ? rich
                        : new BasicBoltExecutor((IBasicBolt) bolt))
            .toList();
    for (int task = 0; task < bolts.size(); task++) {
      bolts.get(task).prepare(topology.conf, topology.contexts.get(task), new OutputCollector(out));
    }
  }

  @Override
  public void send(Tuple input) {
    KeyReader keys = topology.keysOf(input);
    if (keys == null) {
      bolts.forEach(bolt -> bolt.execute(input));
    } else if (bolts.size() == 1) {
      bolts.get(0).execute(input);
    } else {
      bolts.get(((Long) requireNonNull(keys.keyOf(input.getValues()))).intValue()).execute(input);
    }
  }

  @Override
  public void elapse(long millis) {
    int seconds = ObjectReader.getInt(topology.conf.get(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS), 0);
    long period = 1000L * seconds;
    for (long ticks = period <= 0 ? 0 : (nowMillis + millis) / period - nowMillis / period;
        ticks > 0;
        ticks--) {
      bolts.forEach(bolt -> bolt.execute(topology.tick(seconds)));
    }
    nowMillis += millis;
  }

  @Override
  public void cleanup() {
    bolts.forEach(IRichBolt::cleanup);
  }
}
