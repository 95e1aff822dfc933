export { Opening as default } from "@/components/workspace/opening";
