package io.evenkeel.bridge.internal.builder;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.List;
import org.apache.storm.Thrift;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.spout.ISpout;
import org.apache.storm.spout.ShellSpout;
import org.apache.storm.task.ShellBolt;
import org.apache.storm.topology.BasicBoltExecutor;
import org.apache.storm.topology.CheckpointTupleForwarder;
import org.apache.storm.topology.PersistentWindowedBoltExecutor;
import org.apache.storm.topology.StatefulBoltExecutor;
import org.apache.storm.topology.StatefulWindowedBoltExecutor;
import org.apache.storm.topology.WindowedBoltExecutor;
import org.apache.storm.utils.Utils;

/** The spouts and bolts in a built topology, as objects. */
final class ComponentObjects {
  /** What a builder puts around a user's bolt. Each keeps it in a field named {@code bolt}. */
  private static final List<Class<?>> WRAPPERS =
      List.of(
          CheckpointTupleForwarder.class,
          StatefulBoltExecutor.class,
          StatefulWindowedBoltExecutor.class,
          PersistentWindowedBoltExecutor.class,
          WindowedBoltExecutor.class,
          BasicBoltExecutor.class,
          DeclaredBolt.class);

  private ComponentObjects() {}

  static Object bolt(ComponentObject object) {
    return object.is_set_shell() ? new ShellBolt(object.get_shell()) : java(object);
  }

  static ISpout spout(ComponentObject object) {
    return object.is_set_shell() ? new ShellSpout(object.get_shell()) : (ISpout) java(object);
  }

  static ComponentObject serialized(Serializable component) {
    return ComponentObject.serialized_java(Utils.javaSerialize(component));
  }

  /** The bolt that the user wrote. */
  static Object unwrap(Object bolt) {
    if (!WRAPPERS.contains(bolt.getClass())) {
      return bolt;
    }
    Class<?> holder =
        bolt instanceof WindowedBoltExecutor ? WindowedBoltExecutor.class : bolt.getClass();
    try {
      Field field = holder.getDeclaredField("bolt");
      field.setAccessible(true);
      return unwrap(field.get(bolt));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "Evenkeel cannot find the bolt in this version of "
              + holder.getName()
              + ". It is made for Storm 2.8",
          e);
    }
  }

  private static Object java(ComponentObject object) {
    return object.is_set_java_object()
        ? Thrift.instantiateJavaObject(object.get_java_object())
        : Utils.javaDeserialize(object.get_serialized_java(), Serializable.class);
  }
}
