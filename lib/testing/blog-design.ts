import type { Association } from "../design/association";
import type { Design } from "../design/design";
import { model, sketch } from "./sketch";

/** Twelve models with all that a picture can show: a family, polymorphism, a through association, an enum and a view. */
export function blogDesign(): Design {
  const belongsTo = (owner: string, name: string, targetId: string, required = true): Association => ({
    kind: "belongsTo",
    id: `${owner}-${name}`,
    name,
    targetId,
    required,
  });
  const post = model("Post", ["title:text!", "slug:text! unique", "published_at index"], {
    associations: [
      belongsTo("Post", "author", "User"),
      belongsTo("Post", "blog", "Blog"),
      { kind: "hasMany", id: "Post-taggings", name: "taggings", targetId: "Tagging", inverseId: "Tagging-post" },
      {
        kind: "hasManyThrough",
        id: "Post-tags",
        name: "tags",
        targetId: "Tag",
        throughId: "Post-taggings",
        sourceId: "Tagging-tag",
      },
    ],
  });
  post.fields.push({ id: "Post-state", name: "state", type: { kind: "enum", enumId: "post_state" }, required: true });
  return {
    ...sketch(
      model("User", ["name:text!", "email:text! unique"]),
      model("Blog", ["title:text!", "domain unique"], { associations: [belongsTo("Blog", "owner", "User")] }),
      post,
      model("Article", ["body:text!"], { parentId: "Post" }),
      model("Video", ["url:text!", "seconds:integer"], { parentId: "Post" }),
      model("Poll", ["closes_at"], { parentId: "Post" }),
      model("Album", ["title:text!"], { associations: [belongsTo("Album", "blog", "Blog")] }),
      model("Photo", ["file:text!", "caption"], { associations: [belongsTo("Photo", "album", "Album")] }),
      model("Comment", ["body:text!"], {
        associations: [
          belongsTo("Comment", "author", "User"),
          { kind: "polymorphic", id: "Comment-subject", name: "subject", targetIds: ["Post", "Photo"], required: true },
        ],
      }),
      model("Tag", ["name:text! unique"]),
      model("Tagging", [], {
        associations: [belongsTo("Tagging", "post", "Post"), belongsTo("Tagging", "tag", "Tag")],
      }),
      model("Subscriber", ["email:text!"], { associations: [belongsTo("Subscriber", "blog", "Blog")] }),
    ),
    name: "Blog",
    enums: [{ id: "post_state", name: "post_state", labels: ["draft", "live"].map((name) => ({ id: name, name })) }],
    definitions: [
      {
        id: "top_tags",
        kind: "view",
        name: "top_tags",
        sql: "CREATE VIEW top_tags AS SELECT name, count(*) FROM tags JOIN taggings ON tag_id = tags.id GROUP BY name",
      },
    ],
  };
}
