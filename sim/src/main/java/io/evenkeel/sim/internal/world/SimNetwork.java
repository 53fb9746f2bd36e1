package io.evenkeel.sim.internal.world;

import com.dynatrace.hash4j.hashing.Hashing;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.BandwidthLimit;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.MessageKinds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** The links between workers and controller nodes. Without faults, each keeps its order. */
final class SimNetwork {
  private static final int MAX_LATENCY_MILLIS = 5;

  private final SimContext stage;
  private final SplittableRandom random;
  private final List<Weather> weathers = new ArrayList<>();
  private final Map<Lane, Long> lastArrivals = new HashMap<>();
  private final Map<Lane, BandwidthLimit> limits = new HashMap<>();

  /** One direction of one worker's link. */
  record Lane(WorkerIncarnation worker, boolean up) {}

  /** A fault on the links. */
  interface Weather {
    /** When copies of a frame arrive, given when they would have. */
    List<Long> arrivals(Lane lane, Object message, List<Long> planned);
  }

  SimNetwork(SimContext stage, SplittableRandom random) {
    this.stage = stage;
    this.random = random;
  }

  void add(Weather weather) {
    weathers.add(weather);
  }

  /** Carries a message's frames, each to its own fate. */
  void carry(Lane lane, Object message, List<Frame> frames, Consumer<Frame> receiver) {
    if (frames.size() > 1) {
      stage.counts().add(CountedEvent.FRAGMENTED_MESSAGES);
    }
    VirtualClock clock = stage.clock();
    BandwidthLimit limit =
        limits.computeIfAbsent(
            lane, any -> new BandwidthLimit(clock, stage.setup().storm().controllerBandwidth()));
    for (Frame frame : frames) {
      long sent = limit.send(frame.fragment().bytes().length);
      long usual =
          lastArrivals.merge(lane, sent + 1 + random.nextInt(MAX_LATENCY_MILLIS), Math::max);
      List<Long> arrivals = List.of(usual);
      for (Weather weather : weathers) {
        arrivals = weather.arrivals(lane, message, arrivals);
      }
      stage.trace().detail(describe(lane, message, frame.fragment(), arrivals));
      arrivals.forEach(time -> clock.at(time, () -> receiver.accept(frame)));
    }
  }

  private String describe(Lane lane, Object message, Fragment fragment, List<Long> arrivals) {
    StringBuilder line = new StringBuilder(lane.up() ? "from " : "to ");
    line.append(lane.worker()).append(": ").append(MessageKinds.of(message.getClass()));
    if (fragment.count() > 1) {
      line.append(' ').append(fragment.index() + 1).append('/').append(fragment.count());
    }
    line.append(", ").append(fragment.bytes().length).append(" bytes ");
    line.append(Long.toHexString(Hashing.komihash5_0().hashBytesToLong(fragment.bytes()) >>> 32));
    arrivals.forEach(
        time -> line.append(", takes ").append(time - stage.clock().now()).append("ms"));
    return line.append(arrivals.isEmpty() ? ", lost" : "").toString();
  }
}
