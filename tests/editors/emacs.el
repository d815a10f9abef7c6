;;; emacs.el --- Use resolint with Eglot in a batch Emacs; run.sh starts it  -*- lexical-binding: t; -*-

(require 'resolint)

(defun wait-for (what has-happened)
  "Wait until HAS-HAPPENED gives something, and return that.  WHAT names it."
  (let ((deadline (+ (float-time) 60)) found)
    (while (not (setq found (funcall has-happened)))
      (when (> (float-time) deadline) (error "Timed out waiting for %s" what))
      (accept-process-output nil 0.05))
    found))

(defun has-text (buffer text)
  "Whether BUFFER has TEXT."
  (with-current-buffer buffer (string-search text (buffer-string))))

(defun visit (file)
  "Open FILE as the command loop would."
  (find-file file)
  (run-hooks 'post-command-hook))

(setq-default eglot-workspace-configuration '(:pylsp (:plugins (:ruff (:enabled t)))))
(setq eglot-confirm-server-edits nil
      make-backup-files nil)

(visit "pigeons.cnf")
(goto-char (point-min))
(search-forward "1 -4 7")
(beginning-of-line)
(eglot-execute
 (eglot-current-server)
 (wait-for "the fix"
           (lambda ()
             (seq-find (lambda (action) (string-prefix-p "Remove redundant clause" (plist-get action :title)))
                       (eglot-code-actions (point) (point))))))
(save-some-buffers t)
(wait-for "the message" (lambda () (has-text "*Messages*" "Updated pigeons.lrat to fit")))
(cl-assert (has-text "pigeons.cnf" "p cnf 7 9"))
(cl-assert (= 0 (call-process "resolint" nil nil nil "check" "pigeons.cnf" "pigeons.lrat")))
(cl-assert (not (has-text "*Messages*" "ignored")))
(message "Emacs: removed a redundant clause beside another server's settings, and the saved files are verified")

(visit "big.drat")
(cl-assert (and (derived-mode-p 'resolint-binary-mode) (not (eglot-managed-p))))
(resolint-check-file)
(wait-for "the verdict" (lambda () (has-text "*compilation*" "s VERIFIED")))
(cl-assert (< (buffer-size (get-buffer "*Messages*")) 5000))
(message "Emacs: a binary proof is checked on disk")
