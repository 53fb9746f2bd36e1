package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.Lease;
import io.evenkeel.protocol.internal.store.Store;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.task.Storage;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.Party;
import io.evenkeel.sim.internal.engine.Clock;
import io.evenkeel.sim.internal.scenario.Count;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** One task's way to its operator's store, with the delays and faults on it. */
final class StoreLine implements Store, Storage.Watcher {
  private static final int MAX_LATENCY_MILLIS = 8;
  private static final long GRACE_MILLIS = 300;
  private static final long RESTART_MILLIS = 200;

  private final World world;
  private final Worker worker;
  private final Operator operator;
  private final Party task;
  private final SplittableRandom random;

  /** The faults that are in force on all lines. */
  record Faults(List<Spell> outages, List<Spell> misreports, Map<Spell, Long> delays) {
    Faults() {
      this(new ArrayList<>(), new ArrayList<>(), new LinkedHashMap<>());
    }
  }

  StoreLine(World world, Worker worker, Operator operator, Party task, SplittableRandom random) {
    this.world = world;
    this.worker = worker;
    this.operator = operator;
    this.task = task;
    this.random = random;
  }

  /** A call that has left still arrives after its worker has crashed. */
  Storage storage(Executor executor, Runnable onCall) {
    Clock clock = world.stage.clock();
    return new Storage(
        this,
        new Lease("run", 0, task.index(), worker.generation),
        call -> {
          onCall.run();
          clock.after(latency(), call);
        },
        outcome -> clock.after(latency(), () -> executor.post(outcome)),
        this);
  }

  @Override
  public void claim(Lease lease, long settled) throws StoreException {
    failIf(world.storeFaults.outages());
    operator.store.claim(lease, settled);
    world.stage.trace().detail(task + " has its lease");
    failIf(world.storeFaults.misreports());
  }

  @Override
  public List<StoredKey> read(List<Integer> buckets, List<Key> keys) throws StoreException {
    failIf(world.storeFaults.outages());
    List<StoredKey> rows = operator.store.read(buckets, keys);
    world.stage.counts().add(Count.RESTORED_KEYS, rows.size());
    return rows;
  }

  @Override
  public void write(Lease lease, long shipping, List<StoredKey> rows) throws StoreException {
    failIf(world.storeFaults.outages());
    operator.store.write(lease, shipping, rows);
    world.stage.trace().detail(task + " stores " + rows.size() + " keys");
    for (StoredKey row : rows) {
      KeyHistory state =
          KeyHistory.fromBytes(StoredValue.fromBytes(requireNonNull(row.value())).state());
      operator.oracle.tell(invariant -> invariant.onStored(task, state));
    }
    failIf(world.storeFaults.misreports());
  }

  @Override
  public void onOutage(String cause) {
    world.stage.trace().note(task + " reports that its store is away");
    world.stage.counts().add(Count.STORE_ERRORS);
  }

  @Override
  public void onRecovered() {
    world.stage.trace().note(task + " has its store again");
  }

  /** As in the bridge, the task ends its worker. Storm replaces that, unless it has already. */
  @Override
  public void onFenced(String cause) {
    world.stage.trace().note(task + " is fenced: " + cause);
    world.stage.counts().add(Count.FENCED);
    Clock clock = world.stage.clock();
    clock.after(
        GRACE_MILLIS,
        () -> {
          if (!worker.life.gone()) {
            clock.after(RESTART_MILLIS, () -> world.workers.replace(worker));
          }
          worker.life.crash();
        });
  }

  private long latency() {
    long millis = random.nextInt(MAX_LATENCY_MILLIS);
    for (Map.Entry<Spell, Long> delay : world.storeFaults.delays().entrySet()) {
      millis += delay.getKey().strikes() ? delay.getValue() : 0;
    }
    return millis;
  }

  private static void failIf(List<Spell> spells) throws StoreException {
    if (spells.stream().anyMatch(Spell::strikes)) {
      throw new StoreException("no answer");
    }
  }
}
