package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.ReleasedBridge;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A topology that was submitted with the first release, whose link has protocol 1, and this
 * controller.
 */
class ReleasedWorkersTest {
  static final String NAME = "released";
  private static final int TASKS = 3;

  @TempDir Path folder;

  @Test
  void theirKeysMoveOnRequestAndByPlanAndTheirCountsStayExact() throws Exception {
    Path released = ReleasedBridge.build(folder);
    // Coming first, the released classes hide this build's, and refer only to each other.
    String classPath = released + File.pathSeparator + System.getProperty("java.class.path");
    String controller = TopologyFixture.controller().toString();
    TopologyFixture rig = new TopologyFixture(controller, NAME);
    Path stop = folder.resolve("stop");
    try (ChildJvm workers =
        new ChildJvm(folder, List.of("-cp", classPath), Workers.class, controller, stop)) {
      workers.awaitOutput("Tuples flow on 2 workers of " + released.toUri().toURL());

      rig.move("count", LoadSpout.KEYS.stream().collect(Collectors.toMap(key -> key, key -> 0)));
      workers.awaitOutput("All keys are on task 0");
      long forced = rig.status("count").commits();

      setMode(rig, LiveSettings.Mode.AUTOMATIC);
      workers.awaitOutput("Keys are on all tasks");
      setMode(rig, LiveSettings.Mode.MANUAL);
      rig.awaitIdle("count");

      assertThat(forced).isPositive();
      assertThat(rig.status("count").commits()).isGreaterThan(forced);
      assertThat(rig.status("count").aborts()).as(rig.status("count").lastAbort()).isZero();
      Files.createFile(stop);
      int status = workers.awaitExit();
      assertThat(status).as(workers.output()).isZero();
    }
  }

  private static void setMode(TopologyFixture rig, LiveSettings.Mode mode) {
    rig.ask(
        "count",
        (actors, id) -> actors.retune(id, new LiveSettings.Change(null, null, null, null, mode)));
  }

  /** Runs the topology, and says what its tasks see. It uses only the bridge's public API. */
  static final class Workers {
    private Workers() {}

    public static void main(String[] args) {
      ChildJvm.runAndExit(() -> run(new TopologyFixture(args[0], NAME), Path.of(args[1])));
    }

    private static void run(TopologyFixture rig, Path stop) {
      rig.builder.setSpout("load", new LoadSpout(), 2);
      rig.builder
          .setBolt("count", new Busy(), TASKS, TopologyFixture.MANUAL)
          .fieldsGrouping("load", new Fields("key"));
      rig.conf.setNumWorkers(2);
      rig.submit();

      awaitKeysOn(rig, Set.of(0, 1, 2));
      System.out.printf(
          "Tuples flow on %d workers of %s%n",
          Set.copyOf(rig.probe.notes("count worker").values()).size(),
          KeyedBolt.class.getProtectionDomain().getCodeSource().getLocation());
      awaitKeysOn(rig, Set.of(0));
      System.out.println("All keys are on task 0");
      awaitKeysOn(rig, Set.of(0, 1, 2));
      System.out.println("Keys are on all tasks");

      awaitTheTest("the test has seen enough", () -> Files.exists(stop));
      rig.drain(2, "count");
      rig.assertExact("count", TASKS);
    }

    /**
     * One such wait spans several of the test's, as it starts nodes. Those have their own limits.
     */
    private static void awaitTheTest(String what, Callable<Boolean> condition) {
      await(what)
          .atMost(Duration.ofMinutes(15))
          .pollInterval(Duration.ofMillis(20))
          .pollInSameThread()
          .until(condition);
    }

    private static void awaitKeysOn(TopologyFixture rig, Set<Integer> tasks) {
      Map<Object, Object> places = rig.probe.notes("count task");
      awaitTheTest(
          "the keys are on " + tasks,
          () ->
              places.size() == LoadSpout.KEYS.size() && Set.copyOf(places.values()).equals(tasks));
    }
  }

  /** Busy enough to be worth balancing. */
  private static final class Busy extends WitnessBolt {
    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(1_000_000);
      super.execute(input, state, collector);
    }
  }
}
