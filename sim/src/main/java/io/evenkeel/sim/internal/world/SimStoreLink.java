package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.store.TaskLease;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** One task's way to its operator's store, with the delays and faults on it. */
final class SimStoreLink implements StoreBackend, StoreAccess.Watcher {
  private static final int MAX_LATENCY_MILLIS = 8;
  private static final long GRACE_MILLIS = 300;
  private static final long RESTART_MILLIS = 200;

  private final Simulation world;
  private final SimWorker worker;
  private final SimOperator operator;
  private final ObservedRole task;
  private final SplittableRandom random;

  /** The faults that are in force on all lines. */
  record Faults(
      List<ActiveFault> outages, List<ActiveFault> misreports, Map<ActiveFault, Long> delays) {
    Faults() {
      this(new ArrayList<>(), new ArrayList<>(), new LinkedHashMap<>());
    }
  }

  SimStoreLink(
      Simulation world,
      SimWorker worker,
      SimOperator operator,
      ObservedRole task,
      SplittableRandom random) {
    this.world = world;
    this.worker = worker;
    this.operator = operator;
    this.task = task;
    this.random = random;
  }

  /** A call that has left still arrives after its worker has crashed. */
  StoreAccess storage(SimBolt executor) {
    VirtualClock clock = world.stage.clock();
    return new StoreAccess(
        this,
        new TaskLease("run", 0, task.index(), worker.generation),
        call -> clock.after(latency(), call),
        outcome -> clock.after(latency(), () -> executor.hand(outcome)),
        this);
  }

  @Override
  public void claim(TaskLease lease, long settled) throws StoreException {
    failIf(world.storeFaults.outages());
    operator.store.claim(lease, settled);
    world.stage.trace().detail(task + " has its lease");
    failIf(world.storeFaults.misreports());
  }

  @Override
  public void agree(TaskLease lease, RoutingMark mark, boolean starting) throws StoreException {
    failIf(world.storeFaults.outages());
    operator.store.agree(lease, mark, starting);
  }

  @Override
  public List<StoredKey> read(List<Integer> buckets, List<Key> keys) throws StoreException {
    failIf(world.storeFaults.outages());
    List<StoredKey> rows = operator.store.read(buckets, keys);
    world.stage.counts().add(CountedEvent.RESTORED_KEYS, rows.size());
    return rows;
  }

  @Override
  public void write(TaskLease lease, long shipping, List<StoredKey> rows) throws StoreException {
    failIf(world.storeFaults.outages());
    operator.store.write(lease, shipping, rows);
    world.stage.trace().detail(task + " stores " + rows.size() + " keys");
    for (StoredKey row : rows) {
      KeyHistory state =
          KeyHistory.fromBytes(
              requireNonNull(StoredValue.fromBytes(requireNonNull(row.value())).state()));
      operator.oracle.tell(invariant -> invariant.onStored(task, state));
    }
    failIf(world.storeFaults.misreports());
  }

  @Override
  public long awayMillis() {
    long away = 0;
    long counted = 0;
    for (ActiveFault outage : world.storeFaults.outages()) {
      away += outage.millisAfter(counted);
      counted = Math.max(counted, outage.until());
    }
    return away;
  }

  @Override
  public void onOutage(String cause) {
    world.stage.trace().note(task + " reports that its store is away");
    world.stage.counts().add(CountedEvent.STORE_ERRORS);
  }

  @Override
  public void onRecovered() {
    world.stage.trace().note(task + " has its store again");
  }

  /** As in the bridge, the task ends its worker. Storm replaces that, unless it has already. */
  @Override
  public void onFenced(String cause) {
    world.stage.trace().note(task + " is fenced: " + cause);
    world.stage.counts().add(CountedEvent.FENCED);
    VirtualClock clock = world.stage.clock();
    clock.after(
        GRACE_MILLIS,
        () -> {
          if (!worker.life.gone()) {
            clock.after(RESTART_MILLIS, () -> world.workers.replace(worker));
          }
          worker.life.crash();
          world.workers.timeouts.excuseFor(RESTART_MILLIS);
        });
  }

  private long latency() {
    long millis = random.nextInt(MAX_LATENCY_MILLIS);
    for (Map.Entry<ActiveFault, Long> delay : world.storeFaults.delays().entrySet()) {
      millis += delay.getKey().strikes() ? delay.getValue() : 0;
    }
    return millis;
  }

  private static void failIf(List<ActiveFault> faults) throws StoreException {
    if (faults.stream().anyMatch(ActiveFault::strikes)) {
      throw new StoreException("no answer");
    }
  }
}
