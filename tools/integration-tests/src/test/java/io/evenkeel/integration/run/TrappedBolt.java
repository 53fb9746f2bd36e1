package io.evenkeel.integration.run;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateCodec;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Tuple;

/** Counts, and passes a trap whenever it reads a count. */
final class TrappedBolt extends KeyedBolt<Long> implements StateCodec<Long> {
  private final MigrationTrap trap;

  TrappedBolt(MigrationTrap trap) {
    this.trap = trap;
  }

  @Override
  public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector collector) {
    count.set(count.getOrDefault(0L) + 1);
  }

  @Override
  public Optional<StateCodec<Long>> codec() {
    return Optional.of(this);
  }

  @Override
  public byte[] encode(Long count) {
    return ByteBuffer.allocate(Long.BYTES).putLong(count).array();
  }

  @Override
  public Long decode(byte[] bytes) {
    trap.pass();
    return ByteBuffer.wrap(bytes).getLong();
  }
}
