#include "api/c/handles.hpp"

stcsp_status stcsp_node_initial(stcsp_context* context, const stcsp_model* model, stcsp_node** node) {
  return make_handle(context, node, [&] {
    const stcsp::StateSpace space(not_null(model, "model")->model, context->settings.prefix, context->limits());
    return new stcsp_node{space, space.initial()};
  });
}

stcsp_status stcsp_node_children(stcsp_context* context, const stcsp_node* node, stcsp_child_callback visit,
                                 void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    stcsp_node handle{not_null(node, "node")->space, {}};
    const auto pass_on = [&](const stcsp::Child& child) {
      handle.node = child.node;
      return visit(&handle, c_ranges(child.values).data(), user);
    };
    handle.space.for_each_child(node->node, pass_on, context->limits());
  });
}

stcsp_status stcsp_node_copy(stcsp_context* context, const stcsp_node* node, stcsp_node** copy) {
  return make_handle(context, copy, [&] { return new stcsp_node(*not_null(node, "node")); });
}

void stcsp_node_free(stcsp_node* node) { delete node; }

bool stcsp_node_accepting(const stcsp_node* node) { return node != nullptr && node->node.accepting(); }

bool stcsp_node_equal(const stcsp_node* a, const stcsp_node* b) {
  return a != nullptr && b != nullptr ? a->node == b->node : a == b;
}

size_t stcsp_node_hash(const stcsp_node* node) { return node != nullptr ? node->node.hash() : 0; }
