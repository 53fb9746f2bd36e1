package io.evenkeel.integration.storm;

import java.util.Map;
import org.apache.storm.hooks.BaseTaskHook;
import org.apache.storm.hooks.info.SpoutAckInfo;
import org.apache.storm.metric.IEventLogger;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Values;

/** As an event logger and as a task hook, notes any id that is not a {@link ScriptSpout}'s. */
public final class IdWatcher extends BaseTaskHook implements IEventLogger {
  private TopologyProbe probe;

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    probe = TopologyProbe.of(conf);
  }

  @Override
  public void prepare(
      Map<String, Object> conf, Map<String, Object> arguments, TopologyContext context) {
    prepare(conf, context);
  }

  @Override
  public void spoutAck(SpoutAckInfo info) {
    probe.require(info.messageId instanceof Values, "a hook saw a " + info.messageId.getClass());
    probe.counter("hooked").increment();
  }

  @Override
  public void log(EventInfo event) {
    probe.require(event.getValues().equals(event.getMessageId()), "a logger saw another id");
    probe.notes("logged").put(event.getTask(), true);
  }

  @Override
  public void close() {}
}
