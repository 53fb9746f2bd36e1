package io.evenkeel.bridge.internal.sender;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.Stream;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;

/**
 * A plain bolt's inputs. A bolt cannot refuse a tuple, so they wait here while it must not send.
 */
final class SenderInputs implements BoltInputs {
  private final IRichBolt bolt;
  private final int limit;
  private final Queue<Tuple> waiting = new ArrayDeque<>();

  SenderInputs(IRichBolt bolt, int limit) {
    this.bolt = bolt;
    this.limit = limit;
  }

  @Override
  public boolean takeIn(Tuple input, boolean atOnce) {
    if (atOnce && waiting.isEmpty()) {
      bolt.execute(input);
      return true;
    }
    waiting.add(input);
    return false;
  }

  @Override
  public boolean canExecute() {
    return !waiting.isEmpty();
  }

  @Override
  public void executeNext() {
    bolt.execute(waiting.remove());
  }

  @Override
  public boolean looksAhead() {
    return false;
  }

  @Override
  public boolean full() {
    return waiting.size() >= limit;
  }

  @Override
  public Stream<Tuple> waiting() {
    return waiting.stream();
  }
}
