package io.evenkeel.integration.storm;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateCodec;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Tuple;

/** Stops at those of its probe's {@link Stall}s that are armed. */
class StallingBolt extends WitnessBolt {
  /** A key that arrives for the second time, with no tuple between, has changed since its copy. */
  private final Set<Object> copied = new HashSet<>();

  @Override
  public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
    if (state.key().toString().startsWith("block")) {
      probe.inExecute.pass();
    }
    copied.remove(state.key());
    state.getOrCreate(Seen::new).cargo = state.key();
    super.execute(input, state, collector);
  }

  @Override
  public Optional<StateCodec<Seen>> codec() {
    Kryo kryo = new Kryo();
    kryo.setRegistrationRequired(false);
    return Optional.of(
        new StateCodec<>() {
          private byte[] own;

          @Override
          public byte[] encode(Seen state) {
            Output out = new Output(64, -1);
            kryo.writeObject(out, state);
            own = out.toBytes();
            return own;
          }

          @Override
          public Seen decode(byte[] bytes) {
            Seen seen = kryo.readObject(new Input(bytes), Seen.class);
            if (bytes != own) {
              onArrival(seen);
            }
            return seen;
          }
        });
  }

  private void onArrival(Seen seen) {
    if (copied.remove(seen.cargo)) {
      probe.inPause.pass();
    } else {
      copied.add(seen.cargo);
      probe.notes("copied").put(seen.cargo, seen.count);
      probe.inCopy.pass();
    }
  }
}
