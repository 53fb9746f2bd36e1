package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One incarnation of a sender or a task, and what its worker has told it. */
public final class ObservedRole {
  private final String name;
  private final boolean sender;
  private final int index;
  private final WorkerIncarnation life;
  private @Nullable Routing routing;
  private Instruction.@Nullable Begin open;

  /** Whether the last batch that committed with a part for it moved a key, or parts of it. */
  private Predicate<Key> lastMoved = key -> false;

  public ObservedRole(String operator, boolean sender, int index, WorkerIncarnation life) {
    this.name = (sender ? "sender " : "task ") + operator + index + " (" + life + ")";
    this.sender = sender;
    this.index = index;
    this.life = life;
  }

  public void onInstruction(Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      open = begin;
    } else if (instruction instanceof Instruction.Settle settle) {
      Routing before = routing;
      if (open != null && before != null && settle.routing().epoch() > before.epoch()) {
        Routing next = open.next();
        lastMoved = key -> moves(before, next, key);
      }
      open = null;
      routing = settle.routing();
    }
  }

  public boolean isSender() {
    return sender;
  }

  public int index() {
    return index;
  }

  public WorkerIncarnation life() {
    return life;
  }

  public @Nullable Routing routing() {
    return routing;
  }

  /** The migration that a task has a part in, and whose outcome it has yet to hear. */
  public Instruction.@Nullable Begin open() {
    return open;
  }

  /** The epoch of its routing, or 0 before it has one. */
  public long epoch() {
    return routing == null ? 0 : routing.epoch();
  }

  boolean owns(Key key) {
    return !sender && routing != null && routing.taskOf(key) == index;
  }

  /** Whether tuples for the key may still be on their way from its losing task. */
  boolean sawMove(Key key) {
    return lastMoved.test(key);
  }

  /** Whether the open migration gives the key, or a part of it, to another task. */
  boolean seesMoving(Key key) {
    return open != null && routing != null && moves(routing, open.next(), key);
  }

  /** Whether the key is split after the open migration. */
  boolean seesSplitting(Key key) {
    return open != null && !open.next().partsOf(key).isEmpty();
  }

  /** Whether it is one of the key's helpers, or would be after the open migration. */
  boolean mayHelp(Key key) {
    return Stream.of(routing, open == null ? null : open.next())
        .anyMatch(one -> one != null && one.helps(index, key.hash(), key.value()));
  }

  private static boolean moves(Routing before, Routing next, Key key) {
    return next.taskOf(key) != before.taskOf(key) || !next.partsOf(key).equals(before.partsOf(key));
  }

  @Override
  public String toString() {
    return name;
  }
}
