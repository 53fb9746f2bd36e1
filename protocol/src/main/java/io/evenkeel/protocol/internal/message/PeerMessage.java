package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.key.Key;
import java.util.List;

/**
 * From one task of an operator to another, about a migration or a split key. These take Storm's way
 * between workers, which keeps their order but may lose some. The controller never sees them.
 *
 * @param <T> a tuple
 */
public sealed interface PeerMessage<T> {
  /** How many packets a losing task may have sent to a gaining one that has not taken them. */
  int WINDOW = 16;

  Route route();

  /** The same for messages of which only the newest matters. */
  Object slot();

  /** Whose message it is, for whom, and in which attempt. */
  record Route(long attempt, int from, int to) {
    public Route back() {
      return new Route(attempt, to, from);
    }
  }

  /**
   * The next piece of what a losing task sends to a gaining one: the copy, the changes since, and
   * after the commit the tuples.
   *
   * @param sequence counts from 0 for each pair of tasks
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Packet<T>(Route route, int sequence, Content content, byte[] bytes, List<T> tuples)
      implements PeerMessage<T> {
    @Override
    public Object slot() {
      return List.of(route.from(), sequence % WINDOW);
    }
  }

  /**
   * What a packet holds. A parcel is a run of whole keys. Their large states go ahead of it, each
   * by itself.
   */
  enum Content {
    /** Of whatever the next other packet ends. */
    PART,
    END_OF_STATE,
    END_OF_PARCEL,
    END_OF_COPY,
    END_OF_CHANGES,
    /** Its bytes are the set of senders of whom nothing more will be forwarded. */
    TUPLES
  }

  /** Asks for a receipt. It follows the packets, so any that the receipt lacks were lost. */
  record Probe<T>(Route route, int number) implements PeerMessage<T> {
    @Override
    public Object slot() {
      return List.of(route.from(), Probe.class);
    }
  }

  /**
   * From a gaining task.
   *
   * @param taken how many packets it is done with, which makes room for more
   * @param probe the last probe that it has seen, and {@code arrivedAtProbe} how many packets it
   *     had then, without a gap
   */
  record Receipt<T>(Route route, int taken, int probe, int arrivedAtProbe)
      implements PeerMessage<T> {
    @Override
    public Object slot() {
      return List.of(route.from(), Receipt.class);
    }
  }

  record Signal<T>(Route route, Meaning meaning) implements PeerMessage<T> {
    @Override
    public Object slot() {
      return List.of(route.from(), meaning);
    }
  }

  /** About a part of a split key. It belongs to no migration, so its route's attempt is 0. */
  sealed interface AboutPart<T> extends PeerMessage<T> {
    /** A part that is pushed out of an inbox counts as lost, so this need only make that rare. */
    int SLOTS = 256;

    PartId id();

    @Override
    default Object slot() {
      return List.of(route().from(), getClass(), id().number() % SLOTS);
    }
  }

  /**
   * Names one sending of a part.
   *
   * @param start tells the helper from those that had its task before it
   */
  record PartId(long start, long number) {}

  /**
   * From a helper to the task that it takes for the key's owner.
   *
   * @param oldest the helper has had this task's answer to all numbers below it
   * @param arrivals how many of the key's tuples have reached the helper since its last part
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Part<T>(Route route, PartId id, long oldest, Key key, int arrivals, byte[] bytes)
      implements AboutPart<T> {}

  /** Asks again for the answer to a part. */
  record PartProbe<T>(Route route, PartId id) implements AboutPart<T> {}

  /**
   * The answer to a part, which never changes.
   *
   * @param nanos how long the merge took
   */
  @SuppressWarnings("ArrayRecordComponent")
  record PartReceipt<T>(Route route, PartId id, Verdict verdict, long nanos, byte[] answer)
      implements AboutPart<T> {}

  /** What has become of a part. */
  enum Verdict {
    /** It is in the key's state, and in the store if there is one. */
    MERGED,
    /** The key is paused, or not here. */
    REFUSED,
    /**
     * It was lost, or went to a worker that has since been replaced. It will not be merged here.
     */
    UNKNOWN
  }

  /** What a signal says. */
  enum Meaning {
    /** To a losing task, after the commit: the gaining task still waits for forwarded tuples. */
    AWAITING_TUPLES,
    /** This task is not the gainer that the packet was for: its worker has been replaced. */
    NO_GAINER,
    /** This task has no tuples to forward: it is done, or its worker has been replaced. */
    NO_LOSER,
    /** Keys are paused here and the coordinator is silent: give the batch up if you still can. */
    IN_DOUBT,
    /** This task will never finish its part, so the batch cannot commit. */
    GIVEN_UP
  }
}
