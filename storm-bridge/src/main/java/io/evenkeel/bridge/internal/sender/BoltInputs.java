package io.evenkeel.bridge.internal.sender;

import java.util.stream.Stream;
import org.apache.storm.tuple.Tuple;

/** The inputs that a {@link BridgeBolt} has taken from Storm, and the bolt that they are for. */
public interface BoltInputs {
  /**
   * Takes a tuple, and says whether that is all there is to do for it.
   *
   * @param atOnce whether to execute it now, if nothing waits before it
   */
  boolean takeIn(Tuple input, boolean atOnce);

  /** Whether {@link #executeNext} has a tuple to execute. */
  boolean canExecute();

  void executeNext();

  /** Whether to take in all that waits in Storm's queue before executing anything. */
  boolean looksAhead();

  /** Whether to take no more, so that Storm's queue fills and its back pressure takes over. */
  boolean full();

  /** How seldom it is enough to look for input while idle; 0 to leave that to Storm. */
  default long idlePollNanos() {
    return 0;
  }

  /**
   * Called after anything that may have changed how much waits.
   *
   * @param resetsBehind whether too much waits to be kept from timing out
   */
  default void onTurn(boolean resetsBehind) {}

  /** The tuples that have been taken in, and that only Evenkeel keeps from being acked. */
  Stream<Tuple> waiting();
}
